#pragma once

#include "retrace/vision/frame.hpp"

namespace retrace::vision {

/// How near a feature must be to its landmark to agree with a pose, in its sigmas.
inline constexpr float kAgreementRadius = 4.8F;

/// The landmarks of one keyframe, and where that lies in the frame that a pose is sought in.
struct LandmarkView {
  std::span<const Landmark> landmarks;
  UncertainPose T_map_view;
  Vec3 viewpoint;  ///< The camera that saw them, in the view's frame
};

struct LandmarkMatch {
  int feature = 0;
  int view = 0;
  int landmark = 0;
  int difference = 0;  ///< Of their looks
  float chance = 0;    ///< That it agrees with the pose though it is wrong
};

/// Gives each feature of a frame at most one landmark: the most alike of any view's.
class Matcher {
 public:
  /// Landmarks are sought about where the prior puts them, or with none anywhere.
  Matcher(const StereoFrame& frame, const std::optional<UncertainPose>& T_map_robot);

  /// Returns how many of its landmarks were sought.
  int add(const LandmarkView& view);

  const StereoFrame& frame() const { return frame_; }
  const std::vector<LandmarkView>& views() const { return views_; }
  const std::vector<LandmarkMatch>& matches() const { return matches_; }
  /// How many of them would agree with a given pose if all were wrong.
  double agreeing_by_chance() const;

 private:
  void offer(const LandmarkMatch& match);

  const StereoFrame& frame_;
  std::optional<UncertainPose> prior_;
  std::vector<LandmarkView> views_;
  std::vector<LandmarkMatch> matches_;
  std::vector<int> match_of_feature_;
};

}  // namespace retrace::vision
