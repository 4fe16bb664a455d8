#pragma once

#include <functional>
#include <optional>

#include "retrace/core/observation.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/lidar/lidar_options.hpp"
#include "retrace/lidar/scans/ground_strikes.hpp"
#include "retrace/obstacles/sighting.hpp"

namespace retrace::lidar {

/// With no map: everything solid counts.
Sighting solids_in(const Returns& returns, const Robot& robot, const LidarOptions& options);

/// Says what a further sensor's returns are. `is_in_plane` if they are of the main laser's plane.
using Judge = std::function<Sighting(const Returns& returns, bool is_in_plane)>;

/// Adds what the observation's further sensors saw, and its known obstacles. Without a judge,
/// everything solid counts.
void add_further(Sighting& sighting, const Observation& observation, const Robot& robot,
                 const LidarOptions& options, const Judge& judge = {});

/// What an observation's scan or cloud says about obstacles, with no map. Empty where it has
/// neither. With `strikes` and the robot's `pose`, the far ground is left out.
std::optional<Sighting> main_sight(const Observation& observation, const Robot& robot,
                                   const LidarOptions& options, GroundStrikes* strikes = nullptr,
                                   const Pose2& pose = {});
/// The same, with the further sensors.
std::optional<Sighting> sight(const Observation& observation, const Robot& robot,
                              const LidarOptions& options, GroundStrikes* strikes = nullptr,
                              const Pose2& pose = {});

}  // namespace retrace::lidar
