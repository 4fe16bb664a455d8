#pragma once

#include <span>
#include <vector>

#include "retrace/route/path.hpp"

namespace retrace::route {

/// A waypoint that makes real progress, and the motion that leads to it.
struct KeyPose {
  std::size_t waypoint = 0;
  Motion motion = Motion::forward;
};

/// Drops repeated poses, standstill jitter and small steps backwards, and names the motion of what
/// is left. A change of motion counts only once it has gone well beyond noise.
/// With `may_slide`, a tight turn in which the robot moved sideways is one turn on the spot.
std::vector<KeyPose> find_key_poses(std::span<const Waypoint> waypoints, bool may_slide);

}  // namespace retrace::route
