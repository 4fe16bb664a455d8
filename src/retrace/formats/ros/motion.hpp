#pragma once

#include <deque>

#include "retrace/formats/ros/frame_tree.hpp"

// Pairing odometry, an IMU and GNSS with scans, for bags and for a live robot.

namespace retrace::ros {

/// One message of odometry, an IMU or a satellite receiver.
struct MotionSample {
  double t = 0;
  Pose2 pose;
  Velocity velocity;
  Vec3 turn_rates;
  std::optional<Vec3> accel;
  std::optional<GnssFix> gnss;
};

/// The recent samples of one topic.
class MotionHistory {
 public:
  /// The furthest that a sample may be from the time asked for, s.
  static constexpr double kLongestGap = 0.5;
  static constexpr double kKeptSeconds = 10;

  /// Passes over a sample that is slightly out of order, and starts afresh where the clock has
  /// jumped back. `needed` is the time of the scan being paired, long before which nothing is kept.
  void add(const MotionSample& sample, double needed);

  bool reaches(double t) const { return !recent_.empty() && recent_.back().t >= t; }
  /// Interpolated, with the time of the nearest sample; nothing where none is near.
  std::optional<MotionSample> at(double t) const;
  /// Gives the observation an IMU's means over the `duration` before it, and the gyro's samples
  /// during a sweep that has times.
  void add_imu(Observation& observation, double duration, const Pose3& T_sensor_imu) const;
  /// The newest fix of the `duration` before `t`.
  std::optional<GnssFix> fix_before(double t, double duration) const;

 private:
  std::vector<MotionSample> between(double from, double to) const;

  std::deque<MotionSample> recent_;  ///< By rising time
};

/// Odometry as it is for the robot's frame, given that of its child frame. Nothing where its
/// numbers cannot be used.
std::optional<MotionSample> motion_of(const Odometry& odometry, const Pose3& T_child_robot,
                                      double t);

/// The robot's frame by convention, or else the frame that odometry moves, which may be empty.
std::string robot_frame_in(const FrameTree& frames, const std::string& lidar_frame,
                           const std::string& odometry_child);

/// As a robot file's `lidar.mount`.
std::string format_mount(const Pose3& T_robot_sensor);

}  // namespace retrace::ros
