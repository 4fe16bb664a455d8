#pragma once

#include "retrace/vision/matching.hpp"

namespace retrace::vision {

struct PoseSolution {
  UncertainPose T_map_robot;  ///< With the prior fused in
  std::vector<LandmarkMatch> inliers;
};

/// Rejects wrong matches by RANSAC, and refines the pose on the rest with a robust kernel. Each is
/// weighed by the covariances of its feature, its landmark and its view's pose.
PoseSolution solve_pose(const StereoFrame& frame, const Matcher& matcher,
                        const UncertainPose& prior);

}  // namespace retrace::vision
