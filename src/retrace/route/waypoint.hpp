#pragma once

#include <optional>

#include "retrace/core/machine.hpp"
#include "retrace/core/pose2.hpp"

namespace retrace {

/// How far the robot's origin may leave the route, to its own left and right.
struct Widths {
  double left = 0;
  double right = 0;
};

/// One pose of a route, as taught or read. Motion against the yaw is reversing, and a change of
/// yaw in one place is a turn on the spot.
struct Waypoint {
  Pose2 pose;
  double z = 0;  ///< Height, which matters only to the speed over crests and dips
  std::optional<Widths> corridor;
  std::optional<double> speed_limit;  ///< From here to the next waypoint, m/s
  /// The robot has had this pose while it drove this way, so it will slip here as it did then.
  bool was_driven = false;
  GroundDrift drift;  ///< Beyond that
};

}  // namespace retrace
