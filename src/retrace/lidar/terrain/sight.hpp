#pragma once

#include <optional>

#include "retrace/core/observation.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/lidar/lidar_options.hpp"
#include "retrace/obstacles/sighting.hpp"

namespace retrace::lidar {

/// What an observation's scan or cloud says about obstacles, with no map: everything solid counts.
/// Empty where it has neither.
std::optional<Sighting> sight(const Observation& observation, const Robot& robot,
                              const LidarOptions& options);

}  // namespace retrace::lidar
