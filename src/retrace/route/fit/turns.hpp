#pragma once

#include <span>
#include <vector>

#include "retrace/route/waypoint.hpp"

namespace retrace::route {

struct TightTurn {
  Vec2 place;
  double along = 0;  ///< From the route's start, m
  double radius = 0;
};

/// Where a route does not fit a robot's turning circle: one entry for each turn, the tightest
/// first.
std::vector<TightTurn> tight_turns(std::span<const Waypoint> route, double least_radius);

}  // namespace retrace::route
