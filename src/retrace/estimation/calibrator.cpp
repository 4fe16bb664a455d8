#include "retrace/estimation/calibrator.hpp"

#include <utility>

#include "retrace/core/vec3.hpp"

namespace retrace::estimation {
namespace {

constexpr double kStintExtent = 1.5;  // m and rad together
constexpr double kLongestStint = 4;   // s
constexpr double kLongestStep = 0.5;  // s
/// Beyond this the robot file is wrong, and not merely inexact, rad.
constexpr double kMostMountError = 0.1;

Learned around(double nominal, Learned offset) { return {nominal + offset.value, offset.sigma}; }

Learned combined(Learned earlier, Learned later, double least_sigma) {
  if (!earlier.is_measured()) return later;
  earlier.sigma = std::max(earlier.sigma, least_sigma);
  if (!later.is_measured()) return earlier;
  // Values that plainly disagree are not of the same robot.
  if (std::abs(later.value - earlier.value) > 4 * std::hypot(earlier.sigma, later.sigma))
    return later;
  const double share = square(earlier.sigma) / (square(earlier.sigma) + square(later.sigma));
  return {std::lerp(earlier.value, later.value, share), std::sqrt(share) * later.sigma};
}

}  // namespace

std::optional<Velocity> SensorCalibrator::wheel_step(const Observation& observation,
                                                     double elapsed) {
  const std::optional<Pose2> before = std::exchange(odom_, observation.odom);
  if (before && observation.odom) {
    const Twist step = log_se3(Pose3::from_planar(between(*before, *observation.odom)));
    return Velocity{step.linear.x, step.angular.z};
  }
  if (!observation.velocity) return std::nullopt;
  return Velocity{observation.velocity->speed * elapsed, observation.velocity->turn_rate * elapsed};
}

void SensorCalibrator::observe(const Observation& observation, double t,
                               const std::optional<Pose3>& motion) {
  const double elapsed = t - t_.value_or(t);
  t_ = t;
  const std::optional<Velocity> rolled = wheel_step(observation, elapsed);
  if (!motion || elapsed <= 0 || elapsed > kLongestStep) return;
  const Twist seen = log_se3(*motion);
  // Wheels that spin or jump are not merely out of scale.
  if (rolled && (std::abs(rolled->speed - seen.linear.x) > 0.03 + 0.3 * std::abs(seen.linear.x) ||
                 std::abs(rolled->turn_rate - seen.angular.z) > 0.03 + std::abs(seen.angular.z))) {
    return;
  }

  stint_.seen = {stint_.seen.linear + seen.linear, stint_.seen.angular + seen.angular};
  stint_.time += elapsed;
  stint_.extent += std::abs(seen.linear.x) + std::abs(seen.angular.z);
  stint_.has_wheels &= rolled.has_value();
  stint_.has_gyro &= observation.gyro.has_value();
  if (rolled) {
    stint_.rolled = {stint_.rolled.speed + rolled->speed,
                     stint_.rolled.turn_rate + rolled->turn_rate};
  }
  if (observation.gyro) stint_.spun = stint_.spun + elapsed * (gyro_to_robot_ * *observation.gyro);
  if (stint_.extent >= kStintExtent || stint_.time >= kLongestStint)
    learn_from(std::exchange(stint_, {}));
}

void SensorCalibrator::learn_from(const Stint& stint) {
  const auto [ahead, aside, up] = stint.seen.linear;
  const double turn = stint.seen.angular.z;
  if (stint.has_gyro) gyro_bias_.add(stint.time, turn, stint.spun.z - turn);
  // An hour at rest must not push out what driving has shown.
  if (std::abs(ahead) + std::abs(turn) < kStintExtent / 10) return;

  yaw_.add(ahead, turn, -aside);
  if (!planar_) {
    pitch_.add(ahead, stint.seen.angular.y, up);
    roll_.add(turn, 0, stint.seen.angular.y);
  } else if (stint.has_gyro) {
    pitch_.add(turn, stint.time, -stint.spun.x);
    roll_.add(turn, stint.time, stint.spun.y);
  }
  if (!stint.has_wheels) return;
  wheel_scale_.add(ahead, turn, stint.rolled.speed - ahead);
  turn_slip_.add(stint.rolled.turn_rate, ahead, turn - stint.rolled.turn_rate);
}

SensorCalibration SensorCalibrator::result() const {
  return {.mount_roll = roll_.factor(0.001, 0.02),
          .mount_pitch = pitch_.factor(0.001, 0.02),
          .mount_yaw = yaw_.factor(0.001, 0.02),
          .wheel_scale = around(1, wheel_scale_.factor(0.001, 0.03)),
          .turn_slip = around(1, turn_slip_.factor(0.005, 0.1)),
          .gyro_bias = gyro_bias_.factor(0.0002, 0.005)};
}

SensorCalibration combined(const SensorCalibration& earlier, const SensorCalibration& later) {
  return {.mount_roll = combined(earlier.mount_roll, later.mount_roll, 0.002),
          .mount_pitch = combined(earlier.mount_pitch, later.mount_pitch, 0.002),
          .mount_yaw = combined(earlier.mount_yaw, later.mount_yaw, 0.002),
          .wheel_scale = combined(earlier.wheel_scale, later.wheel_scale, 0.005),
          .turn_slip = combined(earlier.turn_slip, later.turn_slip, 0.03),
          .gyro_bias = combined(earlier.gyro_bias, later.gyro_bias, 0.001),
          .scan_offset = combined(earlier.scan_offset, later.scan_offset, 0.02),
          .sweep_time = combined(earlier.sweep_time, later.sweep_time, 0.02)};
}

Pose3 corrected_mount(const Pose3& T_robot_sensor, const SensorCalibration& calibration) {
  const Pose3 turn = Pose3::from_euler(
      {},
      {calibration.mount_roll.value, calibration.mount_pitch.value, calibration.mount_yaw.value});
  return {T_robot_sensor.position, (turn * Pose3{.rotation = T_robot_sensor.rotation}).rotation};
}

Pose2 frame_correction(const Pose3& T_robot_sensor, const Learned& mount_yaw) {
  if (!mount_yaw.is_measured() || std::abs(mount_yaw.value) > kMostMountError) return {};
  const Vec2 sensor = T_robot_sensor.planar().position;
  return Pose2{sensor, -mount_yaw.value} * Pose2{-sensor};
}

}  // namespace retrace::estimation
