#include "retrace/cli/support/starting_files.hpp"

#include "retrace/core/settings.hpp"
#include "retrace/formats/calibrated_robot.hpp"
#include "retrace/formats/ros/motion.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::cli {
namespace {

constexpr const char* kStartingRobot =
    R"(# Only the drive and the lidar were heard from the robot. Measure the rest before it drives.
drive: {}{}
footprint: [[0.5, 0.35], [-0.5, 0.35], [-0.5, -0.35], [0.5, -0.35]]  # x forward, y left, m
limits: {{speed: 0.3, reverse_speed: 0.2, accel: 0.5, {}}}
lag: 0.2  # Of the actuators, s
)";

std::string lidar_line(const ros2::Checkup& checkup) {
  std::vector<std::string> entries;
  if (checkup.mount) entries.push_back("mount: " + ros::format_mount(*checkup.mount));
  if (checkup.no_echo != NoEcho::infinity)
    entries.push_back(fmt::format("no_echo: {}", formats::word_for(checkup.no_echo)));
  if (entries.empty()) return "# lidar: {mount: [x, y, z, roll, pitch, yaw]}\n";
  return fmt::format(
      "lidar: {{{}}}  # {}\n", formats::joined(entries, ", "),
      checkup.mount ? "In " + checkup.robot_frame : "Add mount: [x, y, z, roll, pitch, yaw]");
}

}  // namespace

SettingValues changed_settings(ros2::Options from, ros2::Options to) {
  Settings before;
  Settings after;
  declare(before, from);
  declare(after, to);
  SettingValues changes;
  for (std::size_t i = 0; i < after.entries().size(); ++i) {
    const Settings::Entry& entry = after.entries()[i];
    const std::string value(formats::trimmed(entry.read()));
    if (value != formats::trimmed(before.entries()[i].read()))
      changes.emplace_back(entry.name, value);
  }
  return changes;
}

std::string starting_settings(const ros2::Options& options) {
  std::string text = "# For --config, from what was heard of the robot.\nros2:\n";
  for (const auto& [name, value] : changed_settings({}, options)) {
    const bool is_plain =
        value.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789/_.") == std::string::npos &&
        !value.empty();
    text += fmt::format("  {}: {}\n", name.substr(name.find('.') + 1),
                        is_plain ? value : "'" + value + "'");
  }
  return text;
}

std::string starting_robot(const ros2::Checkup& checkup, std::optional<Drive> drive) {
  const bool is_car = drive ? drive == Drive::ackermann : !checkup.sign_of_a_car.empty();
  if (is_car) {
    return fmt::format(kStartingRobot, "ackermann", "", "steer: 0.35, steer_rate: 1") +
           "wheelbase: 0.65  # The origin must be on the rear axle\n" + lidar_line(checkup);
  }
  return fmt::format(kStartingRobot, "differential",
                     drive ? "" : "  # A guess, since cars take a Twist too",
                     "turn_rate: 0.6, turn_accel: 1.5") +
         lidar_line(checkup);
}

}  // namespace retrace::cli
