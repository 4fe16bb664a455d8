#pragma once

#include "retrace/formats/ros/motion.hpp"
#include "retrace/links/ros2/inputs/tf_input.hpp"

namespace retrace::ros2 {

/// Odometry, the IMU, GNSS, tf and the pose, kept so that each scan can be given those of its own
/// time.
class MotionInputs {
 public:
  MotionInputs(Node& node, Clock& clock, const Options& options, const Notify& notify);

  void read();
  /// The robot's frame and the mount follow from it. A camera's messages are in its optical frame.
  void set_lidar_frame(const std::string& frame, const Pose3& T_frame_sensor = {});
  /// Adds what is known for the observation's time. The gyro is averaged since the last call.
  void complete(Observation& observation);
  /// It never waits for odometry that is still on its way, but goes on from the last.
  void add_odometry_at(double t, Observation& observation) const;

  const TfBuffer& frames() const { return tf_.frames(); }
  std::string_view tf_topic() const { return tf_.topic(); }
  const std::string& lidar_frame() const { return lidar_frame_; }
  const std::string& robot_frame() const { return robot_frame_; }
  /// That of the pose, and so of routes and waypoints.
  const std::string& map_frame() const { return map_frame_; }
  /// From tf.
  std::optional<Pose3> mount() const;
  /// What is heard and cannot be used, or is missing.
  std::vector<std::string> doubts(double t) const;

 private:
  void choose_robot_frame();
  void remember(const ros::Odometry& odometry, double t, ros::MotionHistory& history) const;
  bool hangs_in_the_world() const;
  std::optional<Pose2> pose_at(double t) const;

  Clock& clock_;
  TfInput tf_;
  Inbox odometry_inbox_;
  Inbox pose_inbox_;
  Inbox imu_inbox_;
  Inbox gnss_inbox_;
  ros::MotionHistory odometry_;
  ros::MotionHistory poses_;
  ros::MotionHistory gyro_;
  std::optional<GnssFix> gnss_;  ///< Heard since the last scan
  std::string named_robot_frame_;
  std::string robot_frame_;
  std::string map_frame_;
  std::string lidar_frame_;
  Pose3 T_frame_sensor_;
  std::optional<std::string> odometry_child_;
  std::optional<std::string> imu_frame_;
  bool has_velocity_ = false;  ///< Some drivers leave the twist at zero
  std::optional<double> previous_t_;
};

}  // namespace retrace::ros2
