#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "retrace/route/waypoint.hpp"

namespace retrace {

enum class Motion : std::uint8_t { forward, reverse, turn_left, turn_right };

constexpr bool is_turn(Motion motion) {
  return motion == Motion::turn_left || motion == Motion::turn_right;
}
/// +1 for forwards or to the left, otherwise -1.
constexpr double sign_of(Motion motion) {
  return motion == Motion::forward || motion == Motion::turn_left ? 1 : -1;
}

/// A step that turns more tightly than this radius, in metres, is a turn on the spot.
inline constexpr double kSpotTurnRadius = 0.2;

/// A pose of the robot, and where it lies in the route's curvilinear frame.
struct PathPoint {
  Pose2 pose;    ///< The yaw is continuous along a path, not wrapped
  double p = 0;  ///< Along the route; it rises strictly from point to point
  double q = 0;  ///< Off the route, to the robot's left
  double route_yaw = 0;
  Widths corridor;
  double profile_curvature = 0;     ///< Of the ground along the route, 1/m
  Motion motion = Motion::forward;  ///< Of the step that ends here

  Vec2 route_normal() const { return left_of(unit_vector(route_yaw)); }
};

/// Dense enough that straight lines between its points are the path. A leg is a run of steps with
/// one motion, and the robot comes to rest at the end of each.
using Path = std::vector<PathPoint>;

/// Takes the motion of `b`.
PathPoint lerp(const PathPoint& a, const PathPoint& b, double share);

/// The index of the point that ends the step at `p`, in a path of two points or more.
std::size_t step_at(std::span<const PathPoint> path, double p);

/// Clamps `p` to the path, which must not be empty.
PathPoint point_at(std::span<const PathPoint> path, double p);

/// The part between two values of p, which are clamped to the path.
Path slice(std::span<const PathPoint> path, double from, double to);

}  // namespace retrace
