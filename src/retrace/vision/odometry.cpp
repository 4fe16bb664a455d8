#include "retrace/vision/odometry.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "retrace/core/checked.hpp"

namespace retrace::vision {
namespace {

constexpr std::size_t kWindowKeyframes = 8;
constexpr double kKeyframeDistance = 0.3;
constexpr double kKeyframeAngle = 0.1;
constexpr std::size_t kLeastOdometryMatches = 15;
constexpr double kVagueMotion = 0.1;
/// With fewer matches the keyframe is nearly spent, or the guess was wrong.
constexpr std::size_t kHealthyMatches = 60;

std::vector<Landmark> tracked_first(const StereoFrame& frame, const PoseSolution& found) {
  std::vector<bool> is_tracked(frame.features().size());
  for (const LandmarkMatch& match : found.inliers) is_tracked[match.feature] = true;
  std::vector<int> order(is_tracked.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_partition(order, [&](int i) -> bool { return is_tracked[i]; });
  return frame.spread_landmarks(order);
}

}  // namespace

const StereoFrame& StereoStep::full_frame() const {
  if (full_frame_) return *full_frame_;
  const StereoFrame& quick = checked(frame);
  if (lasting_features == 0) return quick;
  const StereoPair& images = pair->images;
  std::vector<Feature> all = quick.features();
  std::ranges::copy(pair->with_true_disparities(with_disparities(
                        images, find_lasting_features(images.left, lasting_features))),
                    std::back_inserter(all));
  return full_frame_.emplace(images, quick.T_robot_sensor(), std::move(all));
}

std::vector<Landmark> StereoStep::lasting_landmarks() const {
  const std::size_t quick = checked(frame).features().size();
  std::vector<int> lasting(full_frame().features().size() - quick);
  std::iota(lasting.begin(), lasting.end(), static_cast<int>(quick));
  return full_frame().spread_landmarks(lasting);
}

StereoStep StereoOdometry::step(const StereoPair* pair, const UncertainPose& guess, double t) {
  const Pose3 before = T_keyframe_robot_.mean;
  T_keyframe_robot_ = T_keyframe_robot_ * guess;
  const Twist velocity = velocity_of(guess.mean, t);
  StereoStep result;
  result.motion = guess;
  if (pair == nullptr) return result;
  result.pair = std::make_shared<const TruedPair>(rig_.trued(*pair, velocity));
  const StereoPair& images = result.pair->images;
  result.lasting_features = options_.lasting_features;
  if (!rig_.do_images_agree()) {
    result.frame.emplace(images, T_robot_sensor_, std::vector<Feature>{});
    result.trouble =
        "the left and right images do not agree: it is too dark, one lens is covered, or the "
        "cameras are far out of true";
    return result;
  }
  const StereoFrame& frame = result.frame.emplace(
      images, T_robot_sensor_, result.pair->with_true_disparities(find_features(images, options_)));
  const PoseSolution found = window_.empty() ? PoseSolution{} : track(frame, T_keyframe_robot_);
  // In glare only the skyline is left, which says less of the motion than wheels do.
  const bool is_vague = found.T_map_robot.position_sigma() >
                        std::max(kVagueMotion, T_keyframe_robot_.position_sigma());
  result.is_matched = found.inliers.size() >= kLeastOdometryMatches && !is_vague;
  result.landmarks = tracked_first(frame, found);
  if (!result.is_matched) {
    if (!result.is_usable()) return result;
    window_.clear();
    tracks_.clear();
    add_keyframe(*result.pair, frame, {});
    result.is_keyframe = true;
    return result;
  }

  Pose3 pose = found.T_map_robot.mean;
  T_keyframe_robot_ = {pose};
  result.is_keyframe = length_of(pose) >= kKeyframeDistance || turn_of(pose) >= kKeyframeAngle ||
                       found.inliers.size() < kHealthyMatches;
  if (result.is_keyframe) pose = add_keyframe(*result.pair, frame, pose);
  result.motion = {before.inverse() * pose, found.T_map_robot.covariance};
  return result;
}

Twist StereoOdometry::velocity_of(const Pose3& motion, double t) {
  const double elapsed = t - std::exchange(t_, t);
  if (!(elapsed > 0)) return {};
  return (1 / elapsed) * log_se3(T_robot_sensor_.inverse() * motion * T_robot_sensor_);
}

PoseSolution StereoOdometry::track(const StereoFrame& frame, const UncertainPose& prior) const {
  const LandmarkView keyframe{.landmarks = keyframe_, .viewpoint = T_robot_sensor_.position};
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

Pose3 StereoOdometry::add_keyframe(const TruedPair& pair, const StereoFrame& frame,
                                   const Pose3& pose) {
  keyframe_.clear();
  for (const Feature& feature : frame.features()) keyframe_.push_back(frame.landmark_of(feature));
  T_keyframe_robot_ = {};

  const Pose3 T_odom_before = window_.empty() ? Pose3{} : window_.back().T_odom_camera;
  const Pose3 T_before_now = T_robot_sensor_.inverse() * pose * T_robot_sensor_;
  window_.push_back({.T_odom_camera = T_odom_before * T_before_now,
                     .points = tracks_.follow(pair, frame, T_before_now),
                     .yaw_taken_out = rig_.turn_taken_out().z});
  if (window_.size() > kWindowKeyframes) window_.pop_front();
  if (window_.size() < 2) return pose;
  const double yaw = adjust_bundle(window_, frame.camera(), rig_.turn().z);
  if (!pair.images.has_depth()) rig_.note_yaw(yaw);
  // From where the last keyframe was said to be, so that its correction is not lost.
  return T_robot_sensor_ * T_odom_before.inverse() * window_.back().T_odom_camera *
         T_robot_sensor_.inverse();
}

}  // namespace retrace::vision
