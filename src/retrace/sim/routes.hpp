#pragma once

#include <vector>

#include "retrace/route/waypoint.hpp"

namespace retrace::sim {

/// A circular arc. A negative length reverses, and zero turns on the spot.
struct Move {
  double length = 0;
  double turn = 0;  ///< The change of yaw, rad
};

std::vector<Waypoint> route_of_moves(const std::vector<Move>& moves, const Pose2& start = {});

/// A curve with continuous curvature through at least two points, no two neighbours alike.
std::vector<Waypoint> route_through(const std::vector<Vec2>& points);

double length_of(const std::vector<Waypoint>& route);

/// The pose `along` metres from the start, or at the nearer end.
Pose2 pose_along(const std::vector<Waypoint>& route, double along);

/// The poses at each multiple of `spacing` from the start.
std::vector<Pose2> stations_along(const std::vector<Waypoint>& route, double spacing);

}  // namespace retrace::sim
