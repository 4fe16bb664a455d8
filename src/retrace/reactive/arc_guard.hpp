#pragma once

#include <span>

#include "retrace/core/footprint.hpp"
#include "retrace/obstacles/sighting.hpp"

// Bounding lines say where a corridor leads, but not whether the body clears the corner on the way
// in. These check the arc that the robot is about to drive, in one pass over the points each.

namespace retrace::reactive {

struct Berth {
  Vec2 divide;  ///< Points to the left of this direction from the sensor are passed on the left
  double width = 0;  ///< From the origin's arc to each point
  double reach = 0;  ///< How far ahead points count
};

/// The curvature nearest to `wanted` whose arc gives every point the berth. Where none does, the
/// one that falls equally short on both sides.
double curvature_with_berth(const Sighting& sighting, const Berth& berth, double wanted);

/// About how far the body can drive along an arc before a point is within `gap` of it; never much
/// more. A point that is nearer already may stay so. Infinite where the arc is free.
double free_run_on_arc(std::span<const SolidPoint> points, const Footprint& body, double curvature,
                       double gap);

}  // namespace retrace::reactive
