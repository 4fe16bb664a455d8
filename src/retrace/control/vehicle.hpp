#pragma once

#include <memory>

#include "retrace/control/actuators.hpp"
#include "retrace/core/command.hpp"
#include "retrace/core/robot.hpp"

namespace retrace {

/// How a kind of robot turns: all that differs between a differential drive and a car.
class Vehicle {
 public:
  struct YawRate {
    double value = 0;
    double by_speed = 0;  ///< Partial derivatives
    double by_turn = 0;
  };

  virtual ~Vehicle() = default;

  virtual YawRate yaw_rate(Actuators actuators) const = 0;
  /// The bound on the turn actuator, and on how fast it changes.
  virtual double most_turn() const = 0;
  virtual double most_turn_change() const = 0;
  /// The top speed at which the turn actuator can follow a curvature.
  virtual double top_speed_on(double curvature) const = 0;

  virtual Command command_for(Actuators target) const = 0;
  virtual Actuators target_of(const Command& command) const = 0;
};

std::unique_ptr<Vehicle> make_vehicle(const Robot& robot);

}  // namespace retrace
