#include "retrace/safety/senses/motion_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "retrace/core/checked.hpp"

namespace retrace::safety {
namespace {

/// Odometry may come less often than scans, and repeat itself meanwhile, s.
constexpr double kLongestRepetition = 0.3;
/// A robot whose wheels have frozen stands for this long, and then crawls. Only by moving can it
/// learn whether they are back.
constexpr double kRestAfterFreeze = 2;

double size_of(const Pose2& motion) { return norm(motion.position) + std::abs(motion.yaw); }

Pose2 rolled_at(Velocity velocity, double dt) {
  return arc(velocity.speed * dt, velocity.turn_rate * dt);
}

}  // namespace

MotionCheck::MotionCheck(const Robot& robot, double timeout)
    : limits_(robot.limits),
      gyro_to_robot_{.rotation = robot.T_robot_sensor.rotation},
      timeout_(timeout),
      sensors_(robot.sensors.size()) {}

void MotionCheck::check(Observation& observation, const Moment& now) {
  const double dt = now.t - now_.t;
  located_step_ = step_between(now_.located, now.located, dt);
  now_ = now;
  check_clock(observation.t);
  check_wheels(observation, dt);
  check_gyro(observation, dt);
  reckon(observation, dt);
}

/// None for a leap that the robot cannot have made.
std::optional<Pose2> MotionCheck::step_between(const std::optional<Pose2>& from,
                                               const std::optional<Pose2>& to, double dt) const {
  if (!from || !to) return std::nullopt;
  const Pose2 step = between(*from, *to);
  const double most = 0.05 + 3 * limits_.speed * std::max(dt, now_.period);
  const bool is_possible = std::abs(step.position.x) < most &&
                           std::abs(step.position.y) < 0.05 + std::abs(step.position.x) / 2;
  return is_possible ? std::optional(step) : std::nullopt;
}

void MotionCheck::check_clock(double stamp) {
  constexpr double kJump = 1;
  same_stamps_ = std::exchange(stamp_, stamp) == stamp ? same_stamps_ + 1 : 0;
  const bool is_old = latest_stamp_ && stamp <= *latest_stamp_ && stamp >= *latest_stamp_ - kJump;
  old_stamps_ = is_old ? old_stamps_ + 1 : 0;
  if (!is_old) latest_stamp_ = stamp;
}

// With no time to go by, observations are counted. Each sensor may have one of its own.
bool MotionCheck::is_clock_stuck() const {
  constexpr double kLongestDisorder = 1.2;
  const auto lines_in = [&](double seconds) {
    return std::max(std::floor(seconds / now_.period - 0.5), 2.0) + static_cast<double>(sensors_);
  };
  return same_stamps_ >= lines_in(timeout_) || old_stamps_ >= lines_in(kLongestDisorder);
}

void MotionCheck::check_wheels(Observation& observation, double dt) {
  constexpr double kPlainMove = 0.15;
  if (!observation.odom && !observation.velocity) return;
  const Velocity velocity = observation.velocity.value_or(Velocity{});
  const Vec2 speeds{velocity.speed, velocity.turn_rate};
  // Speeds alone may well be steady, unless they say that the robot stands.
  const bool has_changed =
      !wheels_ || (observation.odom ? observation.odom != wheels_->odom : speeds != Vec2{});
  if (has_changed) {
    wheels_ = Wheels{.odom = observation.odom, .changed_at = now_.t};
    wheels_frozen_at_.reset();
  }
  Wheels& wheels = checked(wheels_);
  wheels.heard_at = now_.t;
  if (has_changed) return;
  wheels.moved = wheels.moved * located_step_.value_or(rolled_at(velocity, dt));
  if (size_of(wheels.moved) > kPlainMove &&
      now_.t - wheels.changed_at > kLongestRepetition - 1e-6) {
    wheels_frozen_at_ = wheels_frozen_at_.value_or(now_.t);
  }
  if (!wheels_frozen_at_) return;
  observation.odom.reset();
  observation.velocity.reset();
}

void MotionCheck::check_gyro(Observation& observation, double dt) {
  constexpr double kPlainTurn = 0.05;
  if (!observation.gyro) return;
  if (!gyro_ || gyro_->rates != *observation.gyro)
    gyro_ = Gyro{.rates = *observation.gyro, .changed_at = now_.t};
  Gyro& gyro = checked(gyro_);
  gyro.heard_at = now_.t;
  if (gyro.changed_at == now_.t) return;
  const std::optional<Pose2> rolled = step_between(odom_, observation.odom, dt);
  if (const std::optional<Pose2>& other = rolled ? rolled : located_step_) {
    gyro.missed_turn += other->yaw - (gyro_to_robot_ * gyro.rates).z * dt;
  }
  gyro.is_frozen |= std::abs(gyro.missed_turn) > kPlainTurn &&
                    now_.t - gyro.changed_at > kLongestRepetition - 1e-6;
  if (!gyro.is_frozen) return;
  observation.gyro.reset();
  observation.gyro_samples.clear();
  observation.accel.reset();
}

void MotionCheck::reckon(const Observation& observation, double dt) {
  std::optional<Pose2> by_speeds;
  if (observation.velocity) by_speeds = rolled_at(*observation.velocity, dt);
  const std::optional<Pose2> by_odom =
      step_between(std::exchange(odom_, observation.odom), observation.odom, dt);
  const std::optional<Pose2> by_pose =
      step_between(std::exchange(pose_, observation.pose), observation.pose, dt);
  const std::optional<Pose2> measured = by_odom ? by_odom : by_speeds ? by_speeds : by_pose;
  const Pose2 commanded = rolled_at(now_.commanded, dt);
  motion_ = measured.value_or(located_step_.value_or(commanded));
  // Localization says that a robot stands whose scan has frozen, so it has no say here.
  stride_ = std::max(size_of(measured.value_or(commanded)), size_of(by_speeds.value_or(Pose2{})));
  if (observation.gyro && size_of(motion_) > 0)
    motion_.yaw = (gyro_to_robot_ * *observation.gyro).z * dt;
}

void MotionCheck::add_health(std::vector<SensorHealth>& health) const {
  const auto add = [&](const char* name, double heard_at, const char* freeze) {
    const double silence = now_.t - heard_at;
    if (silence >= timeout_ - 1e-6) {
      health.push_back({name, Health::failed, fmt::format("silent for {:.1f} s", silence)});
    } else {
      health.push_back({name, *freeze != 0 ? Health::failed : Health::good, freeze});
    }
  };
  if (wheels_)
    add("wheels", wheels_->heard_at,
        has_frozen_wheels() ? "frozen: the odometry stands while the robot moves" : "");
  if (gyro_)
    add("gyro", gyro_->heard_at,
        gyro_->is_frozen ? "frozen: it says the same however the robot turns" : "");
  add("clock", now_.t, is_clock_stuck() ? "stuck: observations come, and their time stands" : "");
}

std::string MotionCheck::fault() const {
  if (is_clock_stuck()) return "the clock is stuck: observations come, and their time stands";
  if (wheels_frozen_at_ && now_.t - *wheels_frozen_at_ < kRestAfterFreeze) {
    return "the wheels' odometry is frozen: it stands while the robot moves";
  }
  return "";
}

}  // namespace retrace::safety
