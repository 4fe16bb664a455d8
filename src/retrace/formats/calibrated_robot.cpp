#include "retrace/formats/calibrated_robot.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "retrace/estimation/calibrator.hpp"
#include "retrace/formats/text/json_writer.hpp"

namespace retrace::formats {
namespace {

/// An angle that is less sure than this is left as stated, rad.
constexpr double kSureAngle = 0.008;

std::string give_or_take(const Learned& learned, int decimals) {
  if (!learned.is_measured()) return "not measured";
  return fmt::format("{:.{}f} +- {:.{}f}", learned.value, decimals, learned.sigma, decimals);
}

std::string body_lines(const Robot& robot) {
  const Limits& limits = robot.limits;
  std::string text = fmt::format("drive: {}\nfootprint: {}\nheight: {}\n",
                                 robot.is_car() ? "ackermann" : "differential",
                                 json_of(robot.footprint.corners()).text, robot.height);
  if (robot.is_car()) text += fmt::format("wheelbase: {}\n", robot.wheelbase);
  const std::string turning =
      robot.is_car()
          ? fmt::format("steer: {}, steer_rate: {}", limits.steer, limits.steer_rate)
          : fmt::format("turn_rate: {}, turn_accel: {}", limits.turn_rate, limits.turn_accel);
  return text + fmt::format("limits: {{speed: {}, reverse_speed: {}, accel: {}, {}}}\n",
                            limits.speed, limits.reverse_speed, limits.accel, turning);
}

std::string response_lines(const Robot& robot, const std::optional<DriveResponse>& response) {
  if (!response || !response->is_settled()) {
    return fmt::format(
        "lag: {}  # As stated, like the next: not measured\ndelay: {}\ndead_band: {}\n", robot.lag,
        robot.delay ? fmt::format("{}", *robot.delay) : "unknown", robot.dead_band);
  }
  // The slower lag, since stopping distances rest on it.
  std::string text =
      fmt::format("lag: {:.2f}  # Of the speed {}, of the turn {}\n",
                  std::max(response->lag.value, response->turn_lag.value),
                  give_or_take(response->lag, 2), give_or_take(response->turn_lag, 2));
  text +=
      fmt::format("delay: {:.2f}  # {}\n", response->delay.value, give_or_take(response->delay, 2));
  text += fmt::format("dead_band: {:.3f}  # {}\n", response->dead_band.value,
                      give_or_take(response->dead_band, 3));
  return text;
}

std::string no_echo_entry(NoEcho no_echo) {
  return no_echo == NoEcho::infinity ? "" : fmt::format(", no_echo: {}", word_for(no_echo));
}

std::string mount_lines(const Robot& robot, const SensorCalibration& found,
                        std::string_view sensor) {
  SensorCalibration sure = found;
  for (Learned* angle : {&sure.mount_roll, &sure.mount_pitch, &sure.mount_yaw}) {
    if (!(angle->sigma <= kSureAngle)) *angle = {};
  }
  const Pose3 mount = estimation::corrected_mount(robot.T_robot_sensor, sure);
  const auto [x, y, z] = mount.position;
  const Vec3 angles = mount.roll_pitch_yaw();
  return fmt::format(
      "# The position is as stated. The angles are corrected where they are sure to {} rad:\n"
      "# roll {}, pitch {}, yaw {}\n{}: {{mount: [{}, {}, {}, {:.4f}, {:.4f}, {:.4f}]{}}}\n",
      kSureAngle, give_or_take(found.mount_roll, 4), give_or_take(found.mount_pitch, 4),
      give_or_take(found.mount_yaw, 4), sensor, x, y, z, angles.x, angles.y, angles.z,
      no_echo_entry(robot.no_echo));
}

std::string further_lines(const Robot& robot) {
  std::string guard;
  std::string named;
  for (const FurtherSensor& sensor : robot.sensors) {
    const auto [x, y, z] = sensor.T_robot_sensor.position;
    const Vec3 angles = sensor.T_robot_sensor.roll_pitch_yaw();
    std::string line =
        fmt::format("{}: {{mount: [{}, {}, {}, {:.4f}, {:.4f}, {:.4f}]{}", sensor.name, x, y, z,
                    angles.x, angles.y, angles.z, no_echo_entry(sensor.no_echo));
    if (sensor.rate) line += fmt::format(", rate: {}", *sensor.rate);
    if (sensor.timeout) line += fmt::format(", timeout: {}", *sensor.timeout);
    if (!sensor.topic.empty()) line += ", topic: " + json_of(sensor.topic).text;
    line += "}  # As stated\n";
    if (sensor.name == "lidar") {
      guard = line;
    } else {
      named += "  " + line;
    }
  }
  return named.empty() ? guard : guard + "sensors:\n" + named;
}

}  // namespace

std::string calibrated_robot_file(const Robot& stated, const Status& measured,
                                  std::string_view sensor) {
  return "# Written by `retrace calibrate`. Each +- is one standard deviation.\n" +
         body_lines(stated) + response_lines(stated, measured.response) +
         mount_lines(stated, measured.sensors.value_or(SensorCalibration{}), sensor) +
         further_lines(stated);
}

}  // namespace retrace::formats
