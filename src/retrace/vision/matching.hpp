#pragma once

#include "retrace/vision/frame.hpp"

namespace retrace::vision {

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
};

/// Gives each feature of a frame at most one landmark, from the first view that has one for it.
class Matcher {
 public:
  /// Landmarks are sought about where the prior puts them, or with none anywhere.
  Matcher(const StereoFrame& frame, const std::optional<UncertainPose>& T_map_robot);

  void add(const LandmarkView& view);

  const std::vector<LandmarkView>& views() const { return views_; }
  const std::vector<LandmarkMatch>& matches() const { return matches_; }

 private:
  const StereoFrame& frame_;
  std::optional<UncertainPose> prior_;
  std::vector<LandmarkView> views_;
  std::vector<LandmarkMatch> matches_;
  std::vector<int> match_of_feature_;
};

}  // namespace retrace::vision
