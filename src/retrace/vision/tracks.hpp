#pragma once

#include "retrace/vision/bundle.hpp"
#include "retrace/vision/depth_image.hpp"
#include "retrace/vision/patch.hpp"
#include "retrace/vision/rig.hpp"

namespace retrace::vision {

/// Follows points from keyframe to keyframe by their patches. That is far finer than a corner's
/// whole pixel, and goes on where the corner is not detected again.
class Tracks {
 public:
  void clear() { tracks_.clear(); }

  /// Finds each in a new keyframe, about where the camera's motion puts it, and begins new ones at
  /// the frame's corners in place of those that are lost.
  std::vector<TrackPoint> follow(const TruedPair& trued, const StereoFrame& frame,
                                 const Pose3& T_before_now);

 private:
  struct Track {
    std::size_t number = 0;
    float u = 0;
    float v = 0;
    Disparity disparity;
    Patch patch;
  };

  std::vector<Track> tracks_;
  std::size_t begun_ = 0;
};

}  // namespace retrace::vision
