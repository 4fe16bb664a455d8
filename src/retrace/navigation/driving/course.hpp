#pragma once

#include <memory>
#include <vector>

#include "retrace/core/robot.hpp"
#include "retrace/navigation/driving/leg_follower.hpp"
#include "retrace/route/route.hpp"
#include "retrace/route/speed_limits.hpp"

namespace retrace::navigation {

/// A route, with its speed limits, and how far the robot has come along it.
class Course {
 public:
  /// Throws InputError for a route that this robot cannot drive.
  Course(const std::vector<Waypoint>& waypoints, const Robot& robot, double corridor);

  const Route& route() const { return route_; }
  const route::SpeedLimits& speed_limits() const { return speed_limits_; }
  /// For display.
  const std::shared_ptr<const std::vector<Vec2>>& line() const { return line_; }

  /// From the robot's leg on.
  Frame frame() const { return route_.frame_from(leg_); }
  double progress() const { return progress_; }

  Ground ground_at(double p) const;
  /// As the robot showed it where it drove the route.
  control::Looseness looseness() const;

  void enter(const Route::Entry& entry);
  /// Progress never returns over a change of direction.
  void advance_to(double progress);
  /// Stays on the present leg, even at its end.
  void move_within_leg(double progress) { progress_ = progress; }

 private:
  Route route_;
  route::SpeedLimits speed_limits_;
  std::shared_ptr<const std::vector<Vec2>> line_;
  std::size_t leg_ = 0;
  double progress_ = 0;
};

}  // namespace retrace::navigation
