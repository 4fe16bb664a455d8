#pragma once

#include <optional>

#include "retrace/core/lie.hpp"
#include "retrace/core/machine.hpp"
#include "retrace/core/observation.hpp"

namespace retrace::lidar {

/// What the robot's motion since the last observation seems to be, before the lidar is asked.
struct MotionGuess {
  UncertainPose motion;
  /// A second opinion: the last velocity kept up, or the wheels where they seem to have jumped.
  std::optional<UncertainPose> rival;
  Twist velocity;
  Vec3 last_velocity;  ///< The linear one, as the lidar confirmed it
  double angular_velocity_sigma = 0;
  bool measured = false;    ///< By wheels, and not only extrapolated
  bool is_at_rest = false;  ///< As the wheels say
};

/// Predicts from wheel odometry, wheel speeds and a gyro, whichever there are, and otherwise from
/// the last velocity.
class MotionModel {
 public:
  MotionModel(const Pose3& T_robot_gyro, double wheel_drift, bool planar);

  /// Corrects the wheels and the gyro from now on, by whatever has been measured.
  void calibrate(const SensorCalibration& calibration);

  /// `t` never runs backwards. `acceleration` is in the robot's frame, without gravity.
  MotionGuess predict(const Observation& observation, double t,
                      const std::optional<Vec3>& acceleration = std::nullopt);
  /// Says what the motion that was last predicted turned out to be.
  void confirm(const Pose3& motion);

 private:
  void keep_time(double t);
  UncertainPose coast() const;
  UncertainPose rolled(const Pose3& motion) const;
  std::optional<Pose3> wheel_motion(const Observation& observation);
  bool is_jump(const Pose3& motion) const;
  void apply_gyro(Vec3 gyro, MotionGuess& guess) const;

  Pose3 gyro_to_robot_;
  double wheel_drift_;
  bool planar_;
  double wheel_scale_ = 1;
  double turn_slip_ = 1;
  double gyro_bias_ = 0;

  std::optional<double> t_;
  double dt_ = 0;
  double usual_dt_ = 0;
  double jitter_ = 0;
  double paced_dt_ = 0;  ///< The stamps' own interval, or the usual one where they jitter
  std::optional<Twist> velocity_;
  Pose3 since_velocity_;  ///< The motion since `velocity_` was taken, and how long that was
  double velocity_age_ = 0;
  std::optional<Pose2> odom_;
  Pose3 since_odom_;  ///< Not every observation need carry odometry
  bool odom_is_current_ = false;
  std::optional<Vec3> gyro_;
};

}  // namespace retrace::lidar
