#pragma once

#include <vector>

#include "retrace/map/map.hpp"

// The whole map in the display frame, which is that of the teach's own trajectory.

namespace retrace::map {

/// The runs that have vertices, oldest first.
std::vector<RunId> taught_runs(const PoseGraph& graph);

/// Every pose of one teach, in the order driven.
std::vector<Pose3> taught_path(const Map& map, RunId run);
std::vector<Pose3> taught_path(const Map& map, Span span);

/// The length of the taught path, m.
double taught_length(const Map& map);

/// The submaps' points, thinned to one for each cube of side `spacing`.
std::vector<Vec3> map_points(const Map& map, double spacing);

/// Walls, trunks and the like from above, one point for each square of side `spacing`.
std::vector<Vec2> map_outline(const Map& map, double spacing);

}  // namespace retrace::map
