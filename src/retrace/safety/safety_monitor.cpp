#include "retrace/safety/safety_monitor.hpp"

#include <fmt/core.h>

#include "retrace/core/settings.hpp"

namespace retrace {

void declare(Settings& settings, SafetyOptions& options) {
  settings.add("safety.sensor_timeout", options.sensor_timeout, "s", {0.02, 10},
               "Stop when scans, odometry or the deadman signal have been missing for this long");
  settings.add("safety.stop_gap", options.stop_gap, "m", {0, 2},
               "The robot must always be able to stop this far short of every scan point");
  settings.add("safety.blind_distance", options.blind_distance, "m", {0, 1000},
               "Stop after driving this far without matching the map");
  settings.add("safety.position_sigma", options.position_sigma, "m", {0.01, 100},
               "Stop when the position's standard deviation is greater");
  settings.add("safety.corridor_slack", options.corridor_slack, "m", {0, 100},
               "Stop this far outside the corridor");
  settings.add("safety.stuck_time", options.stuck_time, "s", {1, 600},
               "Stop for as long again, when commands have not moved the robot for this long");
  settings.add("safety.deadman", options.deadman,
               "Drive only while `deadman` is true in the input");
  settings.add(
      "safety.crawl_speed", options.crawl_speed, "m/s", {0, 50},
      "Top speed into space that no sensor sees, as in reversing with a front laser; 0 forbids it");
}

namespace {

/// From the origin, with time in hand.
double braking_reach(const Robot& robot) {
  const double speed = robot.limits.speed;
  return robot.footprint.radius() + speed * (robot.reaction_time() + 1) +
         square(speed) / (2 * robot.limits.accel);
}

}  // namespace

SafetyMonitor::SafetyMonitor(Robot robot, const SafetyOptions& options)
    : robot_(std::move(robot)),
      options_(options),
      points_(robot_.footprint, braking_reach(robot_)) {}

void SafetyMonitor::read_switches(const Observation& observation, double t) {
  is_emergency_ = observation.emergency_stop.value_or(is_emergency_);
  if (observation.deadman) last_deadman_ = *observation.deadman ? std::optional(t) : std::nullopt;
}

void SafetyMonitor::observe(const Observation& observation, const std::optional<Sighting>& sighting,
                            const Circumstances& now) {
  read_switches(observation, now.t);
  if (observation.odom) last_odometry_ = now.t;
  if (observation.has_frame()) last_lidar_ = now.t;
  constexpr double kLeap = 0.5;
  Pose2 motion = now.motion.value_or(Pose2{});
  if (now.pose && now_.pose) {
    const Pose2 located = between(*now_.pose, *now.pose);
    const Pose2 doubt = between(motion, located);
    if (!now.motion || norm(doubt.position) + std::abs(doubt.yaw) < kLeap) motion = located;
  }
  points_.carry(motion);
  if (sighting) {
    last_sighting_ = now.t;
    points_.replace(*sighting, now.t);
  }
  now_ = now;
}

void SafetyMonitor::add(const Sighting& sighting) { points_.add(sighting); }

std::optional<Veto> SafetyMonitor::check_emergency() const {
  if (is_emergency_) return Veto{"the emergency stop is engaged"};
  return std::nullopt;
}

std::optional<Veto> SafetyMonitor::check(const Command& command) {
  if (std::optional<Veto> veto = check_emergency()) return veto;
  if (std::optional<std::string> fault = fault_in_inputs()) return Veto{*fault};
  if (std::optional<std::string> fault = fault_in(command)) return Veto{*fault};
  if (std::optional<std::string> fault = fault_in_sight(command)) return Veto{*fault};
  const bool is_zero = command.speed == 0 && command.turn_rate == 0 && command.steer == 0;
  if (std::optional<std::string> fault = fault_in_position(); fault && !is_zero)
    return Veto{*fault};
  const bool is_blind = !last_sighting_ || now_.t - *last_sighting_ >= options_.sensor_timeout;
  if (is_blind && !is_zero) return Veto{now_.blindness};
  if (is_stuck(command) && !is_zero)
    return Veto{"the robot does not move as commanded; it may be stuck"};
  if (is_zero) return std::nullopt;
  if (!can_brake(command)) {
    return Veto{.reason = kTooNearToBrake, .is_obstacle = true};
  }
  return std::nullopt;
}

void SafetyMonitor::note_sent(const Command& command, double t) {
  constexpr double kLongestDelay = 1.5;
  if (!sent_.empty() && sent_.back().first == t) sent_.pop_back();
  sent_.emplace_back(t,
                     Momentum{command.speed, robot_.is_car() ? command.steer : command.turn_rate});
  while (sent_.size() > 1 && sent_[1].first < t - kLongestDelay) sent_.pop_front();
}

bool SafetyMonitor::can_brake(const Command& command) const {
  std::vector<Lateness::Order> orders;
  orders.reserve(sent_.size());
  for (const auto& [t, asked] : sent_) orders.push_back({now_.t - t, asked});
  const auto can_brake_after = [&](double delay, double lag) {
    return can_brake_before(points_.positions(), robot_, now_.momentum, command, now_.period,
                            options_.stop_gap, {delay, lag, orders});
  };
  if (!can_brake_after(robot_.delay.value_or(0), robot_.lag)) return false;
  if (!now_.learned) return true;
  // What is not known yet is taken to be on the slow side.
  const auto [delay, doubt] = now_.learned->delay;
  return can_brake_after(delay + 2 * std::min(doubt, 0.15),
                         std::max(now_.learned->lag.value, now_.learned->turn_lag.value));
}

std::optional<std::string> SafetyMonitor::fault_in_inputs() const {
  const auto is_stale = [this](const std::optional<double>& last) {
    return !last || now_.t - *last >= options_.sensor_timeout - 1e-6;
  };
  if (options_.deadman && is_stale(last_deadman_)) return "the deadman switch is not held";
  if (!now_.fault.empty()) return now_.fault;
  if (!last_lidar_) return "no scan has arrived yet";
  if (is_stale(last_lidar_)) return fmt::format("no scan for {:.1f} s", now_.t - *last_lidar_);
  // A robot may do without wheel odometry, but one that had it and lost it has a fault.
  if (last_odometry_ && is_stale(last_odometry_)) {
    return fmt::format("no odometry for {:.1f} s", now_.t - *last_odometry_);
  }
  return std::nullopt;
}

std::optional<std::string> SafetyMonitor::fault_in(const Command& command) const {
  constexpr double kRounding = 1e-9;
  const Limits& limits = robot_.limits;
  if (!std::isfinite(command.speed + command.turn_rate + command.steer)) {
    return "the command is not finite";
  }
  const double turn_excess = robot_.is_car() ? std::abs(command.steer) - limits.steer
                                             : std::abs(command.turn_rate) - limits.turn_rate;
  if (command.speed > limits.speed + kRounding ||
      -command.speed > limits.reverse_speed + kRounding || turn_excess > kRounding) {
    return "the command is beyond the robot's limits";
  }
  return std::nullopt;
}

std::optional<std::string> SafetyMonitor::fault_in_sight(const Command& command) const {
  const Sight& sight = now_.sight;
  const Sight::Limit& along = command.speed > 0 ? sight.forward : sight.backward;
  if (std::abs(command.speed) > along.speed + 1e-9) return along.reason;
  const Sight::Limit& turn = command.turn_rate > 0 ? sight.left : sight.right;
  const bool swings =
      robot_.footprint.radius() * std::abs(command.turn_rate) > 2 * std::abs(command.speed);
  if (swings && turn.speed == 0) return turn.reason;
  return std::nullopt;
}

std::optional<std::string> SafetyMonitor::fault_in_position() const {
  if (!(now_.blind_distance <= options_.blind_distance)) {
    return fmt::format("driven {:.1f} m without matching the map", now_.blind_distance);
  }
  if (!(now_.position_sigma <= options_.position_sigma)) {
    return fmt::format("the position is uncertain by {:.2f} m", now_.position_sigma);
  }
  if (!(now_.corridor_excess <= options_.corridor_slack)) {
    return fmt::format("the robot is {:.2f} m outside its corridor", now_.corridor_excess);
  }
  return std::nullopt;
}

// Spinning wheels dig in and overheat, so the robot rests before it tries again.
bool SafetyMonitor::is_stuck(const Command& command) {
  constexpr double kRealMove = 0.1;
  constexpr double kClearlyAsked = 0.75;
  if (!now_.pose) return false;
  const double radius = robot_.footprint.radius();
  const Pose2 moved = between(stuck_pose_, *now_.pose);
  const double still_for = now_.t - last_moved_;
  if (norm(moved.position) + radius * std::abs(moved.yaw) > kRealMove || unanswered_motion_ == 0 ||
      still_for > 2 * options_.stuck_time) {
    stuck_pose_ = *now_.pose;
    last_moved_ = now_.t;
    unanswered_motion_ = 0;
  }
  if (now_.t - last_moved_ > options_.stuck_time && unanswered_motion_ > kClearlyAsked) return true;
  unanswered_motion_ +=
      now_.period * (std::abs(command.speed) + radius * std::abs(command.turn_rate));
  return false;
}

}  // namespace retrace
