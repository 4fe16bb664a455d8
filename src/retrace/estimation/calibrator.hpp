#pragma once

#include <optional>

#include "retrace/core/lie.hpp"
#include "retrace/core/observation.hpp"
#include "retrace/estimation/regression.hpp"

namespace retrace::estimation {

/// Finds the flaws of a robot's sensors from any drive, by holding the wheels and the gyro against
/// the odometry of its lidar or camera. The mount follows from that odometry alone: a robot rolls
/// along its x axis, and turns about its z axis.
class SensorCalibrator {
 public:
  /// A `planar` odometry has no tilt, which then comes from the gyro.
  SensorCalibrator(const Pose3& T_robot_sensor, bool planar)
      : gyro_to_robot_{.rotation = T_robot_sensor.rotation}, planar_(planar) {}

  /// `motion` is since the last observation; empty where it was not seen in every direction.
  void observe(const Observation& observation, double t, const std::optional<Pose3>& motion);
  SensorCalibration result() const;

 private:
  /// Errors of one step are alike in the next, so steps are summed over a few metres.
  struct Stint {
    Twist seen;
    Velocity rolled;  ///< Metres and radians
    Vec3 spun;
    double time = 0;
    double extent = 0;
    bool has_wheels = true;
    bool has_gyro = true;
  };

  std::optional<Velocity> wheel_step(const Observation& observation, double elapsed);
  void learn_from(const Stint& stint);

  Pose3 gyro_to_robot_;
  bool planar_;
  std::optional<double> t_;
  std::optional<Pose2> odom_;
  Stint stint_;
  Regression roll_, pitch_, yaw_, wheel_scale_, turn_slip_, gyro_bias_;
};

/// Both together, each by its sigma. `earlier` counts for less than it claims, since a mount may be
/// knocked and a tyre lose air.
SensorCalibration combined(const SensorCalibration& earlier, const SensorCalibration& later);

/// The mount with its angles as measured.
Pose3 corrected_mount(const Pose3& T_robot_sensor, const SensorCalibration& calibration);

/// The robot's true frame in the one that the stated mount gives, for an error of the mount's yaw.
Pose2 frame_correction(const Pose3& T_robot_sensor, const Learned& mount_yaw);

}  // namespace retrace::estimation
