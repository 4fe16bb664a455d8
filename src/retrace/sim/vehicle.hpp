#pragma once

#include <deque>

#include "retrace/core/command.hpp"
#include "retrace/core/observation.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/sim/models.hpp"

namespace retrace::sim {

/// Actuators that get their commands late, lag behind them and keep to the robot's limits.
class Vehicle {
 public:
  Vehicle(const Robot& robot, const ActuatorModel& model) : robot_(robot), model_(model) {}

  /// Follows the command for `dt`, and returns the mean velocity over that time.
  Velocity advance(const Command& sent, double dt);
  Velocity velocity() const;

 private:
  double approach(double value, double target, double rate_limit, double dt) const;

  Robot robot_;
  ActuatorModel model_;
  double t_ = 0;
  std::deque<std::pair<double, Command>> on_their_way_;  ///< With when each arrives
  Command obeyed_;
  double speed_ = 0;
  double turn_ = 0;  ///< The turn rate, or a car's steering angle
};

}  // namespace retrace::sim
