#include "retrace/control/actuator_model.hpp"

#include <algorithm>

namespace retrace {
namespace {

/// The share of the gap to its command that an actuator closes in some time.
double response(double lag, double seconds) { return lag > 0 ? -std::expm1(-seconds / lag) : 1; }

}  // namespace

double lead_time(double lag, double period) { return period / response(lag, period); }

DriveResponse stated_response(const Robot& robot) {
  return {.delay = {robot.delay.value_or(0)},
          .lag = {robot.lag},
          .turn_lag = {robot.lag},
          .dead_band = {robot.dead_band}};
}

ActuatorModel::ActuatorModel(const Robot& robot)
    : vehicle_(make_vehicle(robot)),
      accel_(robot.limits.accel),
      measures_turn_(!robot.is_car()),
      response_(stated_response(robot)) {}

void ActuatorModel::send(const Command& command) {
  constexpr double kLongestDelay = 1.5;
  if (sent_.back().t == t_) sent_.pop_back();
  sent_.push_back({t_, vehicle_->target_of(command)});
  while (sent_.size() > 1 && sent_[1].t < t_ - kLongestDelay) sent_.pop_front();
}

template <typename Visit>
Actuators ActuatorModel::run(double seconds, const Visit& visit) const {
  constexpr double kLongestStep = 0.025;
  Actuators state = state_;
  // In the time at which commands were sent.
  const double start = t_ - response_.delay.value;
  for (std::size_t i = 0; i < sent_.size(); ++i) {
    const double until =
        i + 1 < sent_.size() ? std::min(sent_[i + 1].t, start + seconds) : start + seconds;
    const double held = until - std::max(sent_[i].t, start);
    if (held <= 0) continue;
    const int steps = static_cast<int>(held / kLongestStep) + 1;
    const double step = held / steps;
    const double speed_share = response(response_.lag.value, step);
    const double turn_share = response(response_.turn_lag.value, step);
    const double most_turn = vehicle_->most_turn_change() * step;
    for (int n = 0; n < steps; ++n) {
      const Actuators before = state;
      state.speed += std::clamp(speed_share * (sent_[i].target.speed - state.speed), -accel_ * step,
                                accel_ * step);
      state.turn +=
          std::clamp(turn_share * (sent_[i].target.turn - state.turn), -most_turn, most_turn);
      visit(before, state, step);
    }
  }
  return state;
}

void ActuatorModel::advance(double seconds) {
  state_ = run(seconds, [](Actuators, Actuators, double) {});
  t_ += seconds;
}

Outlook ActuatorModel::outlook() const {
  Pose2 pose;
  const Actuators then = run(response_.delay.value, [&](Actuators a, Actuators b, double seconds) {
    const Actuators mean{response_.speed_gain.value * (a.speed + b.speed) / 2,
                         (a.turn + b.turn) / 2};
    const double turn_rate = vehicle_->yaw_rate(mean).value;
    const bool is_ignored = std::abs(mean.speed) < response_.dead_band.value &&
                            (!measures_turn_ || std::abs(turn_rate) < response_.dead_turn.value);
    if (is_ignored) return;
    pose = pose * arc(mean.speed * seconds,
                      (response_.turn_gain.value * turn_rate + response_.veer.value * mean.speed) *
                          seconds);
  });
  return {pose, then};
}

void ActuatorModel::correct(const Velocity& measured) {
  // Wheels are noisy and the model is smooth, so each measurement counts only in part.
  constexpr double kTrust = 0.3;
  // Inside its dead band a wheel stands, whatever its controller has come to.
  if (measured.speed == 0 && measured.turn_rate == 0 &&
      std::abs(state_.speed) < 2 * response_.dead_band.value + 0.02 &&
      (!measures_turn_ || std::abs(state_.turn) < 2 * response_.dead_turn.value + 0.05)) {
    return;
  }
  state_.speed += kTrust * (measured.speed - state_.speed);
  if (measures_turn_) state_.turn += kTrust * (measured.turn_rate - state_.turn);
}

}  // namespace retrace
