#pragma once

#include <Eigen/Geometry>

#include <functional>
#include <string>
#include <vector>

#include "retrace/core/observation.hpp"

namespace retrace::bench {

using Trajectory = std::vector<Eigen::Isometry3d>;

struct OdometryRun {
  Trajectory poses;
  double milliseconds = 0;  ///< By the wall clock. Converting a scan to a peer's type is left out
};

struct Entrant {
  std::string name;
  double voxel = 0;  ///< m; Retrace chooses its own
  std::function<OdometryRun(const std::vector<Observation>&)> run;
};

/// Retrace first, and then each peer from fine to coarse.
std::vector<Entrant> entrants();

}  // namespace retrace::bench
