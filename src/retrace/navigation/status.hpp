#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "retrace/core/health.hpp"
#include "retrace/core/machine.hpp"
#include "retrace/core/observation.hpp"
#include "retrace/core/pose3.hpp"
#include "retrace/obstacles/mover_tracker.hpp"

namespace retrace {

enum class Localization { teaching, localized, dead_reckoning, localizing, lost };

std::string_view name_of(Localization localization);

/// Where the robot believes it is.
struct Estimate {
  Localization state = Localization::localizing;
  /// In the frame of the teach's own trajectory, or of the supplied pose. Empty while localizing
  /// or lost.
  std::optional<Pose3> T_map_robot;
  double position_sigma = 0;  ///< Along the least certain direction, m
  double yaw_sigma = 0;       ///< rad
  double blind_distance = 0;  ///< Driven since the last good match, m
  /// The scan holds the robot across its way, so `position_sigma` is only along it.
  bool is_between_walls = false;
  /// A cautious bound on `position_sigma`, and between walls on that across the way.
  double sigma_bound = 0;
};

/// How a route is being driven. Positions are in the route's frame, which on flat ground is the
/// map's.
struct Guidance {
  Pose2 T_route_robot;
  double progress = 0;  ///< The curvilinear coordinate p, m
  double route_length = 0;
  double lateral_error = 0;  ///< q, positive to the robot's left
  double heading_error = 0;
  double corridor_excess = 0;  ///< How far the origin is outside the corridor; negative inside
  double scheduled_speed = 0;
  /// The route, or of a long one the part that is near. It is the same object until it changes.
  std::shared_ptr<const std::vector<Vec2>> route;
  std::vector<Vec2> plan;
  std::vector<Vec2> corridor_left;
  std::vector<Vec2> corridor_right;
  std::vector<Pose2> prediction;
  std::vector<Vec2> obstacles;  ///< Those that were not there during the teach
  std::vector<Mover> movers;
};

struct MissionState;

/// What the navigator knew and meant at its last step, for reports and displays.
struct Status {
  Estimate estimate;
  std::optional<Guidance> guidance;
  /// Of a behaviour that takes goals. Each step makes a new one, so another thread may keep it.
  std::shared_ptr<const MissionState> mission;
  DiskTrouble disk;
  /// What has been learned of the robot, by driving it and from its odometry.
  std::optional<DriveResponse> response;
  std::optional<SensorCalibration> sensors;
  /// Of each sensor in the robot file or heard from, and of the clock.
  std::vector<SensorHealth> health;
};

}  // namespace retrace
