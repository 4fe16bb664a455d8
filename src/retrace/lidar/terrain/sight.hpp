#pragma once

#include <optional>

#include "retrace/core/observation.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/lidar/lidar_options.hpp"
#include "retrace/lidar/scans/ground_strikes.hpp"
#include "retrace/obstacles/sighting.hpp"

namespace retrace::lidar {

/// What an observation's scan or cloud says about obstacles, with no map: everything solid counts.
/// Empty where it has neither. With `strikes` and the robot's `pose`, the far ground is left out.
std::optional<Sighting> sight(const Observation& observation, const Robot& robot,
                              const LidarOptions& options, GroundStrikes* strikes = nullptr,
                              const Pose2& pose = {});

}  // namespace retrace::lidar
