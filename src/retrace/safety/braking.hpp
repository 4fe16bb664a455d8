#pragma once

#include <span>

#include "retrace/core/command.hpp"
#include "retrace/core/robot.hpp"

namespace retrace {

/// What the robot is doing now.
struct Momentum {
  double speed = 0;
  double turn = 0;  ///< The turn rate of a differential drive, or the steering angle of a car
};

/// How late the robot answers, and what it has been told meanwhile.
struct Lateness {
  struct Order {
    double age = 0;  ///< s
    Momentum asked;
  };

  double delay = 0;
  double lag = 0;
  /// Oldest first. For any time before them, the robot is taken to go on as it does now.
  std::span<const Order> orders;
};

/// Whether the robot can obey `command` for `hold` seconds and then brake to rest, without its body
/// coming within `gap` of any point. A point that is already nearer may stay so, but not close in.
///
/// It has its own model of the robot, so that a fault in the controller's cannot blind both.
bool can_brake_before(std::span<const Vec2> points, const Robot& robot, Momentum momentum,
                      const Command& command, double hold, double gap, const Lateness& lateness);
/// As late as the robot file says.
bool can_brake_before(std::span<const Vec2> points, const Robot& robot, Momentum momentum,
                      const Command& command, double hold, double gap);

}  // namespace retrace
