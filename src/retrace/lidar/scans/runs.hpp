#pragma once

#include <span>
#include <vector>

#include "retrace/core/points.hpp"

namespace retrace::lidar {

/// Consecutive returns of a planar laser that lie on one unbroken surface.
struct ReturnRun {
  std::size_t first = 0;
  std::size_t end = 0;  ///< Past the last
  double length = 0;    ///< m
};

/// Those of at least some length that are smooth, as a wall or the ground is and grass is not.
/// `points` are in the order of their beams.
std::vector<ReturnRun> smooth_runs(std::span<const Point3f> points, double least_length);

}  // namespace retrace::lidar
