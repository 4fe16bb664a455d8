#pragma once

#include <span>
#include <vector>

#include "retrace/route/frame.hpp"

namespace retrace {

struct Robot;

/// A route as the planner and controller need it: dense, free of jitter, and cut into legs.
///
/// p grows by `sqrt(ds² + a·dyaw²)`, so the poses of a turn on the spot have places of their own.
class Route {
 public:
  struct Leg {
    Motion motion = Motion::forward;
    std::size_t first = 0;  ///< Indices into `points()`; neighbouring legs share a point
    std::size_t last = 0;
  };

  /// `corridor` serves where a waypoint has no widths. Throws InputError for no waypoints, or for
  /// one that is not finite. `may_slide` is for a robot that turns on the spot, and may have
  /// drifted far while it did so.
  Route(std::span<const Waypoint> waypoints, double corridor, bool may_slide = false);

  const Path& points() const { return points_; }
  /// Empty for a route of one pose.
  const std::vector<Leg>& legs() const { return legs_; }
  double length() const { return points_.back().p; }
  double p_of_waypoint(std::size_t waypoint) const { return waypoint_p_.at(waypoint); }
  /// The last waypoint that is not beyond `p`.
  std::size_t waypoint_at(double p) const;

  /// By how much the robot slipped where it drove the route, rad.
  double driven_slip_at(double p) const;
  /// That, and the waypoints' own drift.
  GroundDrift drift_at(double p) const;
  /// The leg under way at `p`; at a joint, the later one.
  std::size_t leg_at(double p) const;
  /// From the start of a leg to the next reversal, or the route's end.
  Frame frame_from(std::size_t leg) const;

  /// Where a robot joins the route. p may lie behind the start of the leg.
  struct Entry {
    std::size_t leg = 0;
    double p = 0;
  };
  /// At the start if the robot is there, whatever else passes by; otherwise at the nearest pose.
  Entry enter(const Pose2& pose) const;
  Entry enter_near(double p, const Pose2& pose) const;

  /// Throws InputError, with the place, where the route needs a motion that the robot lacks.
  void require_drivable_by(const Robot& robot) const;

 private:
  Path points_;
  std::vector<Leg> legs_;
  std::vector<std::size_t> frame_last_leg_;  ///< By leg
  std::vector<double> waypoint_p_;
  std::vector<double> driven_slips_;  ///< By point
  std::vector<GroundDrift> drifts_;   ///< By waypoint
};

}  // namespace retrace
