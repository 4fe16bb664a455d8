#pragma once

#include "retrace/vision/matching.hpp"

namespace retrace::vision {

/// Decoys of a pose look to either side of it, by so many times the radius of agreement.
inline constexpr std::array kDecoys{-5.0, -3.0, 3.0, 5.0};

struct PoseSolution {
  UncertainPose T_map_robot;  ///< With the prior fused in
  std::vector<LandmarkMatch> inliers;
  /// The mean number that agree with its decoys. Matches slip along a skyline or a kerb, and so
  /// agree with a wrong heading too. Only with lasting features.
  double beside = 0;
};

/// Rejects wrong matches by RANSAC, and refines the pose on the rest with a robust kernel. Each is
/// weighed by the covariances of its feature, its landmark and its view's pose.
PoseSolution solve_pose(const StereoFrame& frame, const Matcher& matcher,
                        const UncertainPose& prior);

}  // namespace retrace::vision
