#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "retrace/core/footprint.hpp"
#include "retrace/core/pose3.hpp"

namespace retrace {

class Settings;

enum class Drive { differential, ackermann };

struct Limits {
  double speed = 1.0;
  double reverse_speed = 0.5;
  double accel = 1.0;
  double turn_rate = 1.5;
  double turn_accel = 3.0;
  double steer = 0.5;
  double steer_rate = 1.5;
};

/// What a laser reports for a beam that met nothing.
enum class NoEcho { infinity, zero, nan };

/// A laser, 3D lidar or depth camera beside the sensor that the map is taught with.
struct FurtherSensor {
  std::string name;
  Pose3 T_robot_sensor;
  std::optional<double> rate;     ///< Hz
  std::optional<double> timeout;  ///< s
  NoEcho no_echo = NoEcho::infinity;
  std::string topic;  ///< On ROS 2 and in bags; if empty, NAME/scan
};

/// What the robot file says. An Ackermann robot's origin is on its rear axle.
struct Robot {
  Drive drive = Drive::differential;
  Footprint footprint;
  Limits limits;
  double wheelbase = 0.65;
  double lag = 0.15;
  double height = 1.0;
  Pose3 T_robot_sensor;
  /// Dead time before the actuators begin to answer, s. Where it is absent, `lag` may include it.
  std::optional<double> delay;
  double dead_band = 0;  ///< Wheel speeds below this do nothing, m/s
  NoEcho no_echo = NoEcho::infinity;
  std::vector<FurtherSensor> sensors;

  bool is_car() const { return drive == Drive::ackermann; }
  /// From a command to most of its effect, s.
  double reaction_time() const { return lag + delay.value_or(0); }
  /// Zero for a robot that can turn on the spot.
  double least_turn_radius() const { return is_car() ? wheelbase / std::tan(limits.steer) : 0; }
};

/// Declares every field but the footprint, the mount and the sensors, which are lists.
void declare(Settings& settings, Robot& robot);
/// Likewise, without its name and mount.
void declare(Settings& settings, FurtherSensor& sensor);

/// Null where the robot has none of that name.
const FurtherSensor* sensor_named(const Robot& robot, std::string_view name);
std::string topic_of(const FurtherSensor& sensor);
/// How long it may be silent: its own time-out, or else `usual` and at least three of its periods.
double timeout_of(const FurtherSensor& sensor, double usual);
/// Throws InputError for a name that is taken or unfit, or a field outside its range.
void check_sensors(const Robot& robot);

}  // namespace retrace
