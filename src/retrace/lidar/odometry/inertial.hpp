#pragma once

#include <optional>
#include <span>

#include "retrace/lidar/scans/returns.hpp"

// What an IMU adds to a lidar's odometry.

namespace retrace::lidar {

/// Finds which way is up. An accelerometer reads gravity and the robot's own acceleration together,
/// and odometry tells the second.
class Gravity {
 public:
  explicit Gravity(const Pose3& T_robot_sensor) : mount_(T_robot_sensor) {}

  /// The robot has made `motion` in `dt` seconds, over which `accel` is the mean.
  void add(const std::optional<Vec3>& accel, const Pose3& motion, double dt);

  /// Of unit length, in the robot's frame. Empty for the first second, and for an accelerometer
  /// that does not read about 1 g.
  std::optional<Vec3> up() const;
  /// The robot's own, in its frame, m/s².
  std::optional<Vec3> acceleration(const std::optional<Vec3>& accel) const;

 private:
  Pose3 mount_;
  Vec3 mean_;  ///< Of gravity, in the robot's frame
  double age_ = 0;
  std::optional<Vec3> velocity_;  ///< Of the sensor
};

/// Takes the jolts out of a sweep: whatever the gyro turned beyond one steady rate. Returns that
/// rate, in the robot's frame. Empty, with no change, unless the samples span the sweep.
std::optional<Vec3> remove_jolts(Returns& returns, std::span<const GyroSample> samples,
                                 const Pose3& T_robot_sensor);

}  // namespace retrace::lidar
