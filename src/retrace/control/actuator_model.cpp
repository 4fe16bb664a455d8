#include "retrace/control/actuator_model.hpp"

#include <algorithm>

namespace retrace {
namespace {

/// The share of the gap to its command that an actuator closes in some time.
double response(double lag, double seconds) { return lag > 0 ? -std::expm1(-seconds / lag) : 1; }

}  // namespace

double lead_time(double lag, double period) { return period / response(lag, period); }

ActuatorModel::ActuatorModel(const Robot& robot)
    : vehicle_(make_vehicle(robot)),
      accel_(robot.limits.accel),
      lag_(robot.lag),
      measures_turn_(!robot.is_car()) {}

void ActuatorModel::advance(double seconds) {
  constexpr double kLongestStep = 0.025;
  const int steps = static_cast<int>(seconds / kLongestStep) + 1;
  const double step = seconds / steps;
  const double share = response(lag_, step);
  const auto approach = [&](double& value, double target, double most_rate) {
    value += std::clamp(share * (target - value), -most_rate * step, most_rate * step);
  };
  for (int i = 0; i < steps; ++i) {
    approach(state_.speed, target_.speed, accel_);
    approach(state_.turn, target_.turn, vehicle_->most_turn_change());
  }
}

void ActuatorModel::correct(const Velocity& measured) {
  // Wheels are noisy and the model is smooth, so each measurement counts only in part.
  constexpr double kTrust = 0.3;
  state_.speed += kTrust * (measured.speed - state_.speed);
  if (measures_turn_) state_.turn += kTrust * (measured.turn_rate - state_.turn);
}

}  // namespace retrace
