#pragma once

#include <vector>

#include "retrace/control/mpc_problem.hpp"
#include "retrace/obstacles/obstacle_field.hpp"
#include "retrace/route/path.hpp"

namespace retrace::control {

/// Bounds a stage's origin to the plan's homotopy class: the free stretch across the route that
/// holds the plan's own point, within the route's widths.
void bound_by_corridor(const PathPoint& plan, const Footprint& body, const ObstacleField& obstacles,
                       double margin, MpcStage& stage);

/// The obstacles that can come to touch the margin as the body moves a little from `pose`, grown by
/// that margin. Of a dense surface only the nearest point in each direction is taken.
std::vector<Disc> bounding_obstacles(const Pose2& pose, const Footprint& body,
                                     const ObstacleField& obstacles, double margin);

}  // namespace retrace::control
