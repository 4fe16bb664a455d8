#include "retrace/lidar/odometry/motion_model.hpp"

#include <algorithm>

#include "retrace/core/vec3.hpp"

namespace retrace::lidar {
namespace {

/// What a ground robot's accelerations are taken to be, m/s² and rad/s².
constexpr double kUsualAcceleration = 3;
constexpr double kUsualTurnAcceleration = 3;
/// Over a shorter time, the noise of poses and stamps would swamp a velocity.
constexpr double kShortestBaseline = 0.04;
/// Two readings of a gyro further apart than this say little about the turn between them.
constexpr double kLongestGyroGap = 0.25;
/// No ground robot goes further between two observations, m.
constexpr double kLongestStep = 100;

}  // namespace

MotionModel::MotionModel(const Pose3& T_robot_gyro, double wheel_drift, bool planar)
    : gyro_to_robot_{.rotation = T_robot_gyro.rotation},
      wheel_drift_(wheel_drift),
      planar_(planar) {}

void MotionModel::calibrate(const SensorCalibration& calibration) {
  wheel_scale_ = std::clamp(calibration.wheel_scale.value, 0.8, 1.25);
  turn_slip_ = std::clamp(calibration.turn_slip.value, 0.4, 1.5);
  gyro_bias_ = std::clamp(calibration.gyro_bias.value, -0.05, 0.05);
}

void MotionModel::keep_time(double t) {
  dt_ = t - t_.value_or(t);
  t_ = t;
  if (usual_dt_ == 0) usual_dt_ = dt_;
  // A sensor scans at a steady rate even where its stamps are those of a bursty network.
  paced_dt_ = jitter_ > usual_dt_ / 4 ? usual_dt_ : dt_;
  const double surprise = std::clamp(dt_ - usual_dt_, -usual_dt_, 3 * usual_dt_);
  jitter_ += 0.05 * (std::abs(surprise) - jitter_);
  usual_dt_ += 0.05 * surprise;
}

UncertainPose MotionModel::coast() const {
  const double dt = std::min(std::max(paced_dt_, usual_dt_), 1.0);
  // With no velocity yet, the robot may already be moving at a few metres a second.
  const double along = velocity_ ? kUsualAcceleration * dt * dt : 5 * dt;
  const double turn = velocity_ ? kUsualTurnAcceleration * dt * dt / 2 : dt / 2;
  const double tilt = planar_ ? 0 : turn;
  const double carried = std::min(paced_dt_, std::max(1.0, 2 * usual_dt_));
  return {exp_se3(carried * velocity_.value_or(Twist{})),
          diagonal_covariance({.linear = {along, along / 2, planar_ ? 0 : along / 2},
                               .angular = {tilt, tilt, turn}})};
}

UncertainPose MotionModel::rolled(const Pose3& motion) const {
  // Variances grow with distance, so the result does not depend on the rate of observations.
  const double length = length_of(motion);
  const double turn = turn_of(motion);
  const double along = wheel_drift_ * std::sqrt(length + 0.1 * turn);
  const double yaw = wheel_drift_ * std::sqrt(0.1 * length + 0.5 * turn);
  const double tilt = planar_ ? 0 : 0.05 * std::sqrt(length + turn);
  return {motion,
          diagonal_covariance({.linear = {along, along / 3, tilt}, .angular = {tilt, tilt, yaw}})};
}

std::optional<Pose3> MotionModel::wheel_motion(const Observation& observation) {
  std::optional<Pose3> motion;
  if (observation.odom && odom_) {
    const auto [step, turn] = between(*odom_, *observation.odom);
    motion =
        since_odom_.inverse() * Pose3::from_planar({(1 / wheel_scale_) * step, turn_slip_ * turn});
  } else if (const auto& wheels = observation.velocity) {
    motion = Pose3::from_planar(
        arc(wheels->speed * dt_ / wheel_scale_, turn_slip_ * wheels->turn_rate * dt_));
  }
  odom_is_current_ = observation.odom.has_value();
  if (observation.odom) odom_ = observation.odom;
  if (motion && !(length_of(*motion) < kLongestStep)) return std::nullopt;
  return motion;
}

bool MotionModel::is_jump(const Pose3& motion) const {
  if (!velocity_) return false;
  const double dt = std::max(dt_, usual_dt_);
  const auto [v, w] = (1.5 * dt) * *velocity_;
  return length_of(motion) > 0.2 + std::hypot(v.x, v.y, v.z) + kUsualAcceleration * dt * dt ||
         turn_of(motion) > 0.25 + std::hypot(w.x, w.y, w.z) + kUsualTurnAcceleration * dt * dt;
}

void MotionModel::apply_gyro(Vec3 gyro, MotionGuess& guess) const {
  const Vec3 before = gyro_.value_or(gyro);
  const double tilts = planar_ ? 0 : 1;
  guess.velocity.angular = {tilts * (before.x + gyro.x) / 2, tilts * (before.y + gyro.y) / 2,
                            (before.z + gyro.z) / 2};
  const double change = std::hypot(gyro.x - before.x, gyro.y - before.y, gyro.z - before.z);
  guess.angular_velocity_sigma = 0.03 + change / 4;
  guess.motion.mean = exp_se3({log_se3(guess.motion.mean).linear, (dt_ * guess.velocity).angular});
  for (const std::size_t axis : {3, 4, 5}) {
    guess.motion.covariance[7 * axis] = square(guess.angular_velocity_sigma * dt_);
  }
}

MotionGuess MotionModel::predict(const Observation& observation, double t,
                                 const std::optional<Vec3>& acceleration) {
  keep_time(t);
  if (acceleration && velocity_ && dt_ <= kLongestGyroGap) {
    auto& [linear, angular] = *velocity_;
    linear = linear + dt_ * (*acceleration - cross_product(angular, linear));
    if (planar_) linear.z = 0;
  }
  const Twist last = velocity_.value_or(Twist{});
  MotionGuess guess{.motion = coast(),
                    .velocity = last,
                    .last_velocity = last.linear,
                    .angular_velocity_sigma = 0.3};
  if (const std::optional<Pose3> wheels = wheel_motion(observation)) {
    guess.rival = rolled(*wheels);
    if (!is_jump(*wheels)) {
      std::swap(guess.motion, *guess.rival);
      guess.measured = true;
      if (dt_ >= kShortestBaseline) guess.velocity = (1 / dt_) * log_se3(*wheels);
      guess.is_at_rest = length_of(*wheels) + turn_of(*wheels) < 1e-5;
    }
  }
  std::optional<Vec3> gyro;
  if (observation.gyro) {
    gyro = gyro_to_robot_ * *observation.gyro;
    gyro->z -= gyro_bias_;
  }
  // At rest a gyro gives only its bias.
  if (gyro && dt_ <= kLongestGyroGap && !guess.is_at_rest) apply_gyro(*gyro, guess);
  gyro_ = gyro;
  return guess;
}

void MotionModel::confirm(const Pose3& motion) {
  since_odom_ = odom_is_current_ ? Pose3{} : since_odom_ * motion;
  since_velocity_ = since_velocity_ * motion;
  velocity_age_ += paced_dt_;
  if (velocity_age_ < kShortestBaseline) return;
  velocity_ = (1 / velocity_age_) * log_se3(since_velocity_);
  since_velocity_ = {};
  velocity_age_ = 0;
}

}  // namespace retrace::lidar
