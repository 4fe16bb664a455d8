#pragma once

#include <span>
#include <vector>

#include "retrace/core/pose2.hpp"

namespace retrace::route {

/// A place on the line through a route's points, to which the smooth curve is tied by a spring.
struct SplineNode {
  Vec2 target;
  double along = 0;      ///< Rising from node to node, m
  double smoothing = 0;  ///< The length over which the curve may ignore detail here, m
};

/// The discrete smoothing spline: the positions p that minimize the integral of
/// `|p''|² + |p - target|² / smoothing⁴`, with both ends on their targets. Linear in time.
std::vector<Vec2> smoothing_spline(std::span<const SplineNode> nodes);

}  // namespace retrace::route
