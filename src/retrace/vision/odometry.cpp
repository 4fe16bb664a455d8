#include "retrace/vision/odometry.hpp"

#include <algorithm>

namespace retrace::vision {
namespace {

constexpr std::size_t kWindowKeyframes = 4;
constexpr double kKeyframeDistance = 0.3;
constexpr double kKeyframeAngle = 0.1;
constexpr std::size_t kLeastOdometryMatches = 15;
/// With fewer matches the keyframe is nearly spent, or the guess was wrong.
constexpr std::size_t kHealthyMatches = 60;

}  // namespace

StereoStep StereoOdometry::step(const StereoPair* pair, const UncertainPose& guess) {
  const Pose3 before = T_keyframe_robot_.mean;
  T_keyframe_robot_ = T_keyframe_robot_ * guess;
  StereoStep result{.motion = guess};
  if (pair == nullptr) return result;
  const StereoFrame& frame =
      result.frame.emplace(*pair, T_robot_sensor_, find_features(*pair, options_));
  PoseSolution found = window_.empty() ? PoseSolution{} : track(frame, T_keyframe_robot_);
  result.is_matched = found.inliers.size() >= kLeastOdometryMatches;

  std::vector<bool> is_tracked(frame.features().size());
  for (const LandmarkMatch& match : found.inliers) is_tracked[match.feature] = true;
  for (const bool wanted : {true, false}) {
    for (std::size_t i = 0; i < is_tracked.size(); ++i) {
      if (is_tracked[i] == wanted)
        result.landmarks.push_back(frame.landmark_of(frame.features()[i]));
    }
  }
  if (!result.is_matched) {
    if (!result.is_usable()) return result;
    window_.clear();
    add_keyframe(frame, {});
    return result;
  }

  Pose3 pose = found.T_map_robot.mean;
  T_keyframe_robot_ = {pose};
  if (length_of(pose) >= kKeyframeDistance || turn_of(pose) >= kKeyframeAngle ||
      found.inliers.size() < kHealthyMatches) {
    pose = add_keyframe(frame, found);
  }
  result.motion = {before.inverse() * pose, found.T_map_robot.covariance};
  return result;
}

PoseSolution StereoOdometry::track(const StereoFrame& frame, const UncertainPose& prior) const {
  const LandmarkView keyframe{.landmarks = window_.back().landmarks,
                              .viewpoint = T_robot_sensor_.position};
  // The guess only says where to look, or wheels that slip would pull the answer with them.
  const UncertainPose vague{prior.mean, diagonal_covariance({{1, 1, 0.3}, {0.1, 0.1, 0.3}})};
  const auto attempt = [&](const std::optional<UncertainPose>& expected) {
    Matcher matcher(frame, expected);
    matcher.add(keyframe);
    return solve_pose(frame, matcher, vague);
  };
  PoseSolution found =
      attempt(prior * UncertainPose{.covariance = diagonal_covariance(
                                        {{0.02, 0.02, 0.02}, {0.005, 0.005, 0.005}})});
  if (found.inliers.size() >= kHealthyMatches) return found;
  PoseSolution anywhere = attempt(std::nullopt);
  return anywhere.inliers.size() > found.inliers.size() ? anywhere : found;
}

Pose3 StereoOdometry::add_keyframe(const StereoFrame& frame, const PoseSolution& found) {
  WindowFrame keyframe{.frame = frame, .earlier = std::vector(frame.features().size(), -1)};
  if (!window_.empty())
    keyframe.T_odom_robot = window_.back().T_odom_robot * found.T_map_robot.mean;
  for (const Feature& feature : frame.features())
    keyframe.landmarks.push_back(frame.landmark_of(feature));
  for (const LandmarkMatch& match : found.inliers) keyframe.earlier[match.feature] = match.landmark;
  window_.push_back(std::move(keyframe));
  if (window_.size() > kWindowKeyframes) window_.pop_front();
  T_keyframe_robot_ = {};
  if (window_.size() < 2) return {};
  adjust_bundle(window_);
  return window_[window_.size() - 2].T_odom_robot.inverse() * window_.back().T_odom_robot;
}

}  // namespace retrace::vision
