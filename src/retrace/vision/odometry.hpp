#pragma once

#include <optional>

#include "retrace/vision/bundle.hpp"
#include "retrace/vision/pose_solver.hpp"

namespace retrace::vision {

struct StereoStep {
  UncertainPose motion;  ///< T_before_now, since the last observation
  std::optional<StereoFrame> frame;
  bool is_matched = false;  ///< Otherwise the motion is the guess
  /// Those of the frame, in the robot's, with the ones that odometry has seen before first.
  std::vector<Landmark> landmarks;

  bool is_usable() const { return landmarks.size() >= 20; }
};

/// Follows the robot's motion by matching each pair to the last keyframe, and refines the last few
/// keyframes together.
class StereoOdometry {
 public:
  StereoOdometry(const Pose3& T_robot_sensor, const VisionOptions& options)
      : T_robot_sensor_(T_robot_sensor), options_(options) {}

  /// `pair` is null for an observation with none. `guess` is the motion by other means.
  StereoStep step(const StereoPair* pair, const UncertainPose& guess);

 private:
  PoseSolution track(const StereoFrame& frame, const UncertainPose& prior) const;
  /// Returns the frame's refined pose in the keyframe before it.
  Pose3 add_keyframe(const StereoFrame& frame, const PoseSolution& found);

  Pose3 T_robot_sensor_;
  VisionOptions options_;
  std::deque<WindowFrame> window_;
  UncertainPose T_keyframe_robot_;  ///< Its covariance is that gained since the last match
};

}  // namespace retrace::vision
