#pragma once

#include <optional>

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

  bool is_car() const { return drive == Drive::ackermann; }
  /// From a command to most of its effect, s.
  double reaction_time() const { return lag + delay.value_or(0); }
  /// Zero for a robot that can turn on the spot.
  double least_turn_radius() const { return is_car() ? wheelbase / std::tan(limits.steer) : 0; }
};

/// Declares every field but the footprint and the mount, which are lists.
void declare(Settings& settings, Robot& robot);

}  // namespace retrace
