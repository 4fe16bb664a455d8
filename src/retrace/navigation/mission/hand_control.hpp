#pragma once

#include <algorithm>

#include "retrace/core/robot.hpp"
#include "retrace/navigation/behaviour.hpp"

namespace retrace::navigation {

/// Driving by hand, within the robot's limits. A wish lapses unless it is repeated.
class HandControl {
 public:
  HandControl(Robot robot, double timeout) : robot_(std::move(robot)), timeout_(timeout) {}

  void wish(Velocity velocity, double t) {
    wish_ = velocity;
    until_ = t + timeout_;
  }
  void release() { until_.reset(); }
  bool is_held(double t) const { return until_ && t < *until_ - 1e-6; }

  /// Speeds up no faster than the robot should, but slows at once.
  Command command(const Tick& tick, DriveState state) const {
    const Limits& limits = robot_.limits;
    const double rise = limits.accel * (tick.period + tick.reaction_time);
    const double speed = std::clamp(
        wish_.speed, std::max(std::min(tick.actuators.speed, 0.0) - rise, -limits.reverse_speed),
        std::min(std::max(tick.actuators.speed, 0.0) + rise, limits.speed));
    Command command{.speed = speed, .state = state};
    if (!robot_.is_car()) {
      command.turn_rate = std::clamp(wish_.turn_rate, -limits.turn_rate, limits.turn_rate);
    } else if (wish_.speed != 0) {
      command.steer = std::clamp(std::atan(robot_.wheelbase * wish_.turn_rate / wish_.speed),
                                 -limits.steer, limits.steer);
      command.turn_rate = speed * std::tan(command.steer) / robot_.wheelbase;
    }
    return command;
  }

 private:
  Robot robot_;
  double timeout_;
  Velocity wish_;
  std::optional<double> until_;
};

}  // namespace retrace::navigation
