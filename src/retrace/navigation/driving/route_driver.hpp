#pragma once

#include <memory>
#include <vector>

#include "retrace/core/robot.hpp"
#include "retrace/navigation/behaviour.hpp"
#include "retrace/navigation/options.hpp"
#include "retrace/route/waypoint.hpp"

namespace retrace {
class Route;
}

namespace retrace::navigation {

/// Drives one route from its start to its end, round whatever stands on it.
class RouteDriver {
 public:
  /// Throws InputError for a route that this robot cannot drive.
  RouteDriver(const std::vector<Waypoint>& route, const Robot& robot,
              const NavigationOptions& options);
  ~RouteDriver();

  /// Says which waypoint the robot is near, where it did not get there by this driver's commands.
  void resume_at(std::size_t waypoint);

  /// Takes another route in the same frame, even at speed, and keeps what it knows of the robot and
  /// its surroundings. A detour is planned afresh. Throws as the constructor does, with no change.
  void reroute(const std::vector<Waypoint>& route, std::size_t near_waypoint);

  /// `sighting` is empty for an observation with no scan.
  Command step(const Tick& tick, const Pose2& T_route_robot,
               const std::optional<Sighting>& sighting, Guidance& guidance);

  const Route& route() const;
  /// The last waypoint that the robot had passed at its last step.
  std::size_t waypoint() const;
  /// How far ahead it plans, m.
  double horizon() const;
  /// For how many seconds something that stands has held the robot; zero while it has a way on.
  double blocked_for() const;

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace retrace::navigation
