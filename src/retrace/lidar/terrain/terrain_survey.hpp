#pragma once

#include <span>

#include "retrace/core/robot.hpp"
#include "retrace/lidar/lidar_options.hpp"
#include "retrace/map/submap.hpp"

namespace retrace::lidar {

/// The terrain that a teach records: the ground, what stands on it within the robot's height, and
/// where a detour may go. Slopes are measured against `up`.
Terrain survey_terrain(std::span<const Point3f> points, std::span<const Point3f> driven, Vec3 up,
                       const Robot& robot, const LidarOptions& options);

}  // namespace retrace::lidar
