#include <fmt/core.h>

#include "retrace/cli/commands/ros2.hpp"
#include "retrace/cli/support/arguments.hpp"
#include "retrace/core/error.hpp"
#include "retrace/formats/ros/motion.hpp"
#include "retrace/formats/text/json_cursor.hpp"
#include "retrace/formats/text/json_writer.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/links/ros2/tools/checkup.hpp"
#include "retrace/report/output_file.hpp"

namespace retrace::cli {
namespace {

struct CheckArguments {
  double seconds = 4;
  std::optional<std::filesystem::path> robot_file;
  SharedArguments shared;
};

constexpr const char* kStartingRobot =
    R"(# Only the drive and the mount were heard from the robot. Measure the rest before it drives.
drive: {}
footprint: [[0.5, 0.35], [-0.5, 0.35], [-0.5, -0.35], [0.5, -0.35]]  # x forward, y left, m
limits: {{speed: 0.3, reverse_speed: 0.2, accel: 0.5, {}}}
lag: 0.2  # Of the actuators, s
)";

std::string starting_robot(const ros2::Checkup& checkup) {
  std::string text =
      checkup.is_car
          ? fmt::format(kStartingRobot, "ackermann", "steer: 0.35, steer_rate: 1") +
                "wheelbase: 0.65  # The origin must be on the rear axle\n"
          : fmt::format(kStartingRobot, "differential", "turn_rate: 0.6, turn_accel: 1.5");
  if (!checkup.mount) return text + "# lidar: {mount: [x, y, z, roll, pitch, yaw]}\n";
  return text + fmt::format("lidar: {{mount: {}}}  # In {}\n", ros::format_mount(*checkup.mount),
                            checkup.robot_frame);
}

std::string checkup_as_text(const ros2::Checkup& checkup) {
  std::string text;
  std::size_t width = 0;
  for (const ros2::TopicReport& topic : checkup.topics) width = std::max(width, topic.name.size());
  for (const ros2::TopicReport& topic : checkup.topics) {
    std::vector<std::string> facts{topic.type.substr(topic.type.rfind('/') + 1),
                                   topic.publishers > 0 ? topic.delivery : "no publisher"};
    if (topic.rate) facts.push_back(fmt::format("{:.1f} Hz", *topic.rate));
    if (!topic.frame.empty()) facts.push_back("frame " + topic.frame);
    if (topic.age) facts.push_back(fmt::format("stamps {:.3f} s old", *topic.age));
    if (topic.subscribers > 0) facts.push_back(fmt::format("{} listening", topic.subscribers));
    text += fmt::format("{:<{}}  {}\n", topic.name, width, formats::joined(facts, ", "));
  }
  if (!checkup.frames.empty()) text += "\nFrames: " + formats::joined(checkup.frames, " > ") + "\n";
  if (checkup.mount) {
    text +=
        fmt::format("Lidar:  {} in {}\n", ros::format_mount(*checkup.mount), checkup.robot_frame);
  }
  if (!checkup.frames.empty()) {
    text +=
        checkup.has_pose ? "Pose:   supplied\n" : "Pose:   none; only follow and goto need one\n";
  }
  for (const std::string& line : checkup.warnings) text += "Warning: " + line + "\n";
  for (const std::string& line : checkup.problems) text += "Problem: " + line + "\n";
  return checkup.problems.empty() ? text + "The lidar is heard, and the base listens.\n" : text;
}

std::string checkup_as_json(const ros2::Checkup& checkup) {
  const auto topic_json = [](const ros2::TopicReport& topic) {
    return formats::JsonObject(4)
        .add("name", topic.name)
        .add("type", topic.type)
        .add("publishers", topic.publishers)
        .add("subscribers", topic.subscribers)
        .add("delivery", topic.delivery)
        .add("messages", topic.messages)
        .add("rate", topic.rate)
        .add("frame", topic.frame)
        .add("age", topic.age);
  };
  return formats::indented_json(
      formats::JsonObject()
          .add("topics", formats::json_list(checkup.topics, topic_json))
          .add("frames", checkup.frames)
          .add("robot_frame", checkup.robot_frame)
          .add("mount", checkup.mount ? formats::Json{ros::format_mount(*checkup.mount)}
                                      : formats::json_null())
          .add("has_pose", checkup.has_pose)
          .add("warnings", checkup.warnings)
          .add("problems", checkup.problems)
          .str());
}

void run_ros2_check(const CheckArguments& arguments) {
  if (!(arguments.seconds >= 0.1 && arguments.seconds <= 600)) {
    throw InputError(fmt::format("--seconds is {}; it must be from 0.1 to 600", arguments.seconds));
  }
  const ros2::Options options = ros2_options(arguments.shared);
  const RobotFile file = robot_of(arguments.shared);
  ros2::Options plain = options;
  plain.remap.clear();
  const ros2::Checkup checkup =
      ros2::check_robot(*ros2::open_node(plain, "retrace_check"), options, arguments.seconds,
                        file.states_mount ? std::optional(file.robot) : std::nullopt);
  fmt::print("{}", arguments.shared.json ? checkup_as_json(checkup) : checkup_as_text(checkup));
  if (arguments.robot_file && !checkup.frames.empty()) {
    report::write_file(*arguments.robot_file, starting_robot(checkup));
  }
  if (!checkup.problems.empty()) throw JobError("the robot cannot be driven yet");
}

}  // namespace

void add_ros2_check(Parser& parent) {
  Parser command = parent.command("check", "Listen to a robot, and say what was found");
  CheckArguments& arguments = command.runs(run_ros2_check);
  command.option("--seconds", arguments.seconds, "How long to listen; 4");
  command.new_file("--write-robot", arguments.robot_file,
                   "Write a robot file to start from, if the lidar is heard");
  command.option("--robot", arguments.shared.robot, "A robot file to hold against tf");
  command.flag("--json", arguments.shared.json, "Print the findings as JSON");
  add_ros2_options(command, arguments.shared);
  add_setting_options(command, arguments.shared);
}

}  // namespace retrace::cli
