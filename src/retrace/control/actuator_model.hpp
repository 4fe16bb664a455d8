#pragma once

#include <memory>

#include "retrace/control/vehicle.hpp"
#include "retrace/core/observation.hpp"

namespace retrace {

/// Estimates what the actuators are doing from the commands that they were sent. The wheels'
/// velocity, where there is one, corrects it; a steering angle is never measured.
class ActuatorModel {
 public:
  explicit ActuatorModel(const Robot& robot);

  void send(const Command& command) { target_ = vehicle_->target_of(command); }
  void advance(double seconds);
  void correct(const Velocity& measured);

  Actuators state() const { return state_; }

 private:
  std::unique_ptr<Vehicle> vehicle_;
  double accel_;
  double lag_;
  bool measures_turn_;
  Actuators target_;
  Actuators state_;
};

/// How far ahead of an actuator its command must be, in seconds of the wanted rate of change, for a
/// first-order lag to achieve that rate over one period.
double lead_time(double lag, double period);

}  // namespace retrace
