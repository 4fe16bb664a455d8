#include "retrace/sim/vehicle.hpp"

#include <algorithm>

namespace retrace::sim {

double Vehicle::approach(double value, double target, double rate_limit, double dt) const {
  const double lag = robot_.lag * model_.lag_factor;
  const double change = (target - value) * (lag > 0 ? 1 - std::exp(-dt / lag) : 1);
  return value + std::clamp(change, -rate_limit * dt, rate_limit * dt);
}

Velocity Vehicle::advance(const Command& sent, double dt) {
  on_their_way_.emplace_back(t_ + robot_.delay.value_or(0) + model_.delay, sent);
  for (; !on_their_way_.empty() && on_their_way_.front().first < t_ + dt / 2;
       on_their_way_.pop_front()) {
    obeyed_ = on_their_way_.front().second;
  }
  t_ += dt;
  const Command& command = obeyed_;
  const Limits& limits = robot_.limits;
  const Velocity before = velocity();
  const double speed = std::clamp(command.speed, -limits.reverse_speed, limits.speed);
  speed_ = approach(speed_, model_.speed_gain * speed, limits.accel, dt);
  if (robot_.is_car()) {
    const double steer = model_.turn_gain * command.steer + model_.steer_offset;
    turn_ = approach(turn_, std::clamp(steer, -limits.steer, limits.steer), limits.steer_rate, dt);
  } else {
    const double rate = std::clamp(command.turn_rate, -limits.turn_rate, limits.turn_rate);
    turn_ = approach(turn_, model_.turn_gain * rate, limits.turn_accel, dt);
  }
  const Velocity after = velocity();
  return {.speed = (before.speed + after.speed) / 2,
          .turn_rate = (before.turn_rate + after.turn_rate) / 2};
}

Velocity Vehicle::velocity() const {
  const double band = std::max(robot_.dead_band, model_.dead_band);
  const auto rolling = [band](double wheel) { return std::abs(wheel) < band ? 0 : wheel; };
  if (robot_.is_car())
    return {rolling(speed_), rolling(speed_) * std::tan(turn_) / robot_.wheelbase};
  if (band == 0) return {speed_, turn_};
  const double track = std::max(robot_.footprint.high().y - robot_.footprint.low().y, 0.1);
  const double left = rolling(speed_ - turn_ * track / 2);
  const double right = rolling(speed_ + turn_ * track / 2);
  return {(left + right) / 2, (right - left) / track};
}

}  // namespace retrace::sim
