#include "retrace/control/learning/learner.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "retrace/core/lie.hpp"

namespace retrace::control {
namespace {

/// Between observations that are further apart, the motion is not known well enough, s.
constexpr double kLongestLesson = 0.5;
constexpr double kMostDeadBand = 0.2;

/// What was known is held to less firmly, since the load or the ground may have changed.
Learned prior_of(const std::optional<DriveResponse>& known, Learned DriveResponse::* part,
                 Learned otherwise) {
  if (!known || !((*known).*part).is_measured()) return otherwise;
  return {((*known).*part).value, otherwise.sigma / 3};
}

double half_width_of(const Robot& robot) {
  return std::max((robot.footprint.high().y - robot.footprint.low().y) / 2, 0.1);
}

}  // namespace

ResponseLearner::ResponseLearner(const Robot& robot, const std::optional<DriveResponse>& known)
    : vehicle_(make_vehicle(robot)),
      is_car_(robot.is_car()),
      half_width_(half_width_of(robot)),
      timing_(robot, known),
      dead_band_(known ? known->dead_band : Learned{robot.dead_band},
                 std::max(std::min(kMostDeadBand, robot.limits.speed / 2), robot.dead_band)),
      dead_turn_(known ? known->dead_turn : Learned{is_car_ ? 0 : robot.dead_band / half_width_},
                 robot.limits.turn_rate / 2),
      speed_({{{prior_of(known, &DriveResponse::speed_gain, {1, 0.05}), 0.005, 0.6, 1.4}}}, 0.01),
      turn_({{{prior_of(known, &DriveResponse::turn_gain, {1, 0.15}), 0.06, 0.5, 1.5},
              {prior_of(known, &DriveResponse::veer, {0, 0.03}), 0.005, -0.15, 0.15}}},
            0.003) {
  gather();
}

void ResponseLearner::gather() {
  response_ = {.delay = timing_.delay(),
               .lag = timing_.lag(),
               .turn_lag = timing_.turn_lag(),
               .speed_gain = speed_.factor(0),
               .turn_gain = turn_.factor(0),
               .veer = turn_.factor(1),
               .dead_band = dead_band_.band(),
               .dead_turn = dead_turn_.band()};
}

Velocity ResponseLearner::as_commanded(Velocity wheels) const {
  return {wheels.speed / timing_.gains().speed, wheels.turn_rate / timing_.gains().turn_rate};
}

void ResponseLearner::observe_wheels(double t, const Observation& observation, bool is_in_command) {
  elapsed_ = t - std::exchange(t_, t);
  is_in_command_ = is_in_command && elapsed_ > 0 && elapsed_ <= kLongestLesson;
  timing_.advance(t, target_);
  integrate_commands();
  const std::optional<Pose2> before = std::exchange(odom_, observation.odom);
  has_wheels_ = observation.velocity || observation.odom;
  if (!is_in_command_) return;

  if (observation.velocity) {
    timing_.observe(t, *observation.velocity);
    learn_dead_band(t, *observation.velocity);
  } else if (before && observation.odom) {
    const Pose2 moved = between(*before, *observation.odom);
    const Velocity mean{moved.position.x / elapsed_, moved.yaw / elapsed_};
    timing_.observe(t - elapsed_ / 2, mean);
    learn_dead_band(t - elapsed_ / 2, mean);
  }
  gather();
}

void ResponseLearner::integrate_commands() {
  constexpr int kParts = 4;
  commanded_ = {};
  for (int part = 0; part < kParts; ++part) {
    const Velocity model = timing_.expected(t_ - elapsed_ * (part + 0.5) / kParts);
    commanded_.distance += model.speed * elapsed_ / kParts;
    commanded_.yaw += model.turn_rate * elapsed_ / kParts;
  }
  // A car's turn grows with its true speed.
  if (is_car_) commanded_.yaw *= response_.speed_gain.value;
}

void ResponseLearner::learn_dead_band(double t, Velocity wheels) {
  constexpr double kDoubtOfTime = 0.06;
  if (!response_.is_settled()) return;
  const Velocity early = timing_.expected(t - kDoubtOfTime - elapsed_ / 2);
  const Velocity late = timing_.expected(t + kDoubtOfTime);
  const bool has_moved = std::abs(wheels.speed) + half_width_ * std::abs(wheels.turn_rate) > 0.003;
  const auto [least_speed, most_speed] = std::minmax({std::abs(early.speed), std::abs(late.speed)});
  const auto [least_turn, most_turn] =
      std::minmax({std::abs(early.turn_rate), std::abs(late.turn_rate)});
  // A motion that mixes the two tells only of the greater, and only by being ignored.
  if (!is_car_ && half_width_ * most_turn > most_speed) {
    if (!has_moved || most_speed < half_width_ * most_turn / 4) {
      dead_turn_.observe(least_turn, most_turn, has_moved, elapsed_);
    }
  } else if (!has_moved || half_width_ * most_turn < most_speed / 4) {
    dead_band_.observe(least_speed, most_speed, has_moved, elapsed_);
  }
}

void ResponseLearner::observe_pose(const std::optional<Pose3>& pose) {
  const std::optional<Pose3> before = std::exchange(pose_, pose);
  if (!is_in_command_ || !before || !pose) return;
  const Twist moved = log_se3(before->inverse() * *pose);
  if (!has_wheels_) {
    timing_.observe(t_ - elapsed_ / 2, {moved.linear.x / elapsed_, moved.angular.z / elapsed_});
  }

  // Near the dead band, and before the timing is known, the model is no yardstick.
  const auto [distance, yaw] = commanded_;
  const bool drives = std::abs(distance) > (0.05 + 2 * response_.dead_band.value) * elapsed_;
  const bool turns = std::abs(yaw) > (0.1 + 1.5 * response_.dead_turn.value) * elapsed_;
  const bool is_held =
      length_of(before->inverse() * *pose) + half_width_ * std::abs(moved.angular.z) <
      (std::abs(distance) + half_width_ * std::abs(yaw)) / 4;
  if (response_.is_settled() && (drives || turns) && !is_held) {
    const double extent = std::abs(distance) + half_width_ * std::abs(yaw);
    speed_.observe({distance}, moved.linear.x, 0.02 * std::sqrt(extent), extent);
    turn_.observe({yaw, moved.linear.x}, moved.angular.z,
                  0.008 * std::sqrt(std::abs(distance) + 4 * std::abs(yaw)),
                  std::abs(yaw) + 0.1 * std::abs(distance));
  }
  gather();
}

}  // namespace retrace::control
