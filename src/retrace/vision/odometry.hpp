#pragma once

#include <optional>

#include "retrace/vision/pose_solver.hpp"
#include "retrace/vision/rig.hpp"
#include "retrace/vision/tracks.hpp"

namespace retrace::vision {

struct StereoStep {
  UncertainPose motion;  ///< T_before_now, since the last observation
  std::optional<StereoFrame> frame;
  bool is_matched = false;  ///< Otherwise the motion is the guess
  /// Those of the frame, in the robot's. Any number of the first cover the whole image, with the
  /// ones that odometry has seen before wherever it has.
  std::vector<Landmark> landmarks;
  bool is_keyframe = false;
  std::shared_ptr<const TruedPair> pair;
  std::string trouble;  ///< Why a pair gives no landmarks, where that is known
  int lasting_features = 0;

  bool is_usable() const { return landmarks.size() >= 20; }

  /// The frame with lasting features besides. They cost as much as all the rest, so they are found
  /// only when they are first asked for.
  const StereoFrame& full_frame() const;
  /// Theirs, in an order like that of the others.
  std::vector<Landmark> lasting_landmarks() const;

 private:
  mutable std::optional<StereoFrame> full_frame_;
};

/// Follows the robot's motion by matching each pair to the last keyframe, and refines a window of
/// keyframes together.
class StereoOdometry {
 public:
  StereoOdometry(const Pose3& T_robot_sensor, const VisionOptions& options)
      : T_robot_sensor_(T_robot_sensor), options_(options) {}

  /// `pair` is null for an observation with none. `guess` is the motion by other means. The time
  /// matters only where a pair's images were not taken together.
  StereoStep step(const StereoPair* pair, const UncertainPose& guess, double t = 0);

  const Rig& rig() const { return rig_; }

 private:
  /// In the sensor's frame, over the step that has just ended.
  Twist velocity_of(const Pose3& motion, double t);
  PoseSolution track(const StereoFrame& frame, const UncertainPose& prior) const;
  /// Takes the frame's pose in the last keyframe, and returns it refined.
  Pose3 add_keyframe(const TruedPair& pair, const StereoFrame& frame, const Pose3& pose);

  Pose3 T_robot_sensor_;
  VisionOptions options_;
  Rig rig_;
  Tracks tracks_;
  std::deque<WindowFrame> window_;
  std::vector<Landmark> keyframe_;  ///< The last one's
  UncertainPose T_keyframe_robot_;  ///< Its covariance is that gained since the last match
  double t_ = 0;
};

}  // namespace retrace::vision
