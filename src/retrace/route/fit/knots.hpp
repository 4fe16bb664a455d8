#pragma once

#include <span>
#include <vector>

#include "retrace/route/waypoint.hpp"

namespace retrace::route {

/// Stands for a run of points that lie too close together to give a direction.
struct FitKnot {
  Waypoint point;
  std::span<const Waypoint> members;

  Vec2 position() const { return point.pose.position; }
};

/// Merges repeats, jitter and the scribble of a standstill. Every point is well within `tolerance`
/// of its knot, and neighbouring knots differ.
std::vector<FitKnot> merge_into_knots(std::span<const Waypoint> points, double noise,
                                      double tolerance);

}  // namespace retrace::route
