#pragma once

#include <span>

#include "retrace/core/robot.hpp"
#include "retrace/lidar/lidar_options.hpp"
#include "retrace/map/submap.hpp"

namespace retrace::lidar {

/// Finds the ground among `points`, out to `reach` from the origin along each axis, by growing it
/// from `driven`: the places where the robot's origin has been. Fills in each cell's `ground`, and
/// a `footing` of `ground`, `steep`, `solid` (all its returns are above the ground) or `unseen`.
Terrain find_ground(std::span<const Point3f> points, std::span<const Point3f> driven, double reach,
                    const Robot& robot, const LidarOptions& options);

}  // namespace retrace::lidar
