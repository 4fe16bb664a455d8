#pragma once

#include <optional>
#include <vector>

#include "retrace/navigation/driving/leg_follower.hpp"
#include "retrace/navigation/driving/surroundings.hpp"
#include "retrace/navigation/driving/tactics.hpp"

namespace retrace::navigation {

/// Drives one route from its start to its end, round whatever stands on it.
class RouteDriver {
 public:
  /// Throws InputError for a route that this robot cannot drive.
  RouteDriver(const std::vector<Waypoint>& route, const Robot& robot,
              const NavigationOptions& options);
  RouteDriver(const RouteDriver&) = delete;
  RouteDriver& operator=(const RouteDriver&) = delete;

  /// Says which waypoint the robot is near, where it did not get there by this driver's commands.
  void resume_at(std::size_t waypoint) { resume_near_ = route().p_of_waypoint(waypoint); }
  /// Takes another route in the same frame, even at speed, and keeps what it knows of the robot and
  /// its surroundings. A detour is planned afresh. Throws as the constructor does, with no change.
  void reroute(const std::vector<Waypoint>& route, std::size_t near_waypoint);

  // The stages of a step, in their order.
  Stretch locate(const Tick& tick, const Pose2& T_route_robot);
  /// `sighting` is empty for an observation with no scan.
  Scene perceive(const std::optional<Sighting>& sighting, const Stretch& stretch);
  Manoeuvre plan(const Stretch& stretch, const Scene& scene) {
    return tactics_.plan(stretch, scene);
  }
  Command control(const Manoeuvre& manoeuvre, const Stretch& stretch, const Scene& scene);
  Guidance describe(const Stretch& stretch, const Scene& scene) const;

  /// All of them.
  Command step(const Tick& tick, const Pose2& T_route_robot,
               const std::optional<Sighting>& sighting, Guidance& guidance);

  const Route& route() const { return course_.route(); }
  /// The last waypoint that the robot had passed at its last step.
  std::size_t waypoint() const { return route().waypoint_at(course_.progress()); }
  /// How far ahead it plans, m.
  double horizon() const { return options_.planner.horizon; }
  DriverState state() const { return tactics_.state(); }
  const LegFollower::Felt& felt() const { return follower_.felt(); }
  double blocked_for() const { return tactics_.blocked_for(); }

 private:
  Robot robot_;
  NavigationOptions options_;
  Course course_;
  Surroundings surroundings_;
  Tactics tactics_;
  LegFollower follower_;
  std::optional<double> resume_near_;
  double scheduled_speed_ = 0;
};

}  // namespace retrace::navigation
