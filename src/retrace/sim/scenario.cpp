#include "retrace/sim/scenario.hpp"

#include <algorithm>

#include "retrace/core/settings.hpp"
#include "retrace/sim/routes.hpp"

namespace retrace::sim {

Robot cart() {
  return {.footprint = Footprint::box(-0.5, 0.5, 0.35),
          .limits = {.speed = 1.25},
          .T_robot_lidar = {.position = {0.2, 0, 0.3}}};
}

Robot car() {
  return {.drive = Drive::ackermann,
          .footprint = Footprint::box(-0.15, 0.85, 0.3),
          .limits = {.speed = 1.25},
          .T_robot_lidar = {.position = {0.5, 0, 0.3}}};
}

double Scenario::cruising_speed() const {
  return settings.speed > 0 ? std::min(settings.speed, robot.limits.speed) : robot.limits.speed;
}

double Scenario::time_allowed() const {
  return time_limit > 0 ? time_limit : 60 + 4 * length_of(route) / cruising_speed();
}

void declare(Settings& settings, Scenario& scenario) {
  settings.add_choice("mode", scenario.mode, {"repeat", "follow", "goto", "explore"},
                      "What the robot does");
  settings.add("period", scenario.period, "s", {0.01, 1}, "Time between observations");
  settings.add("time_limit", scenario.time_limit, "s", {0, 1e6},
               "When the drive fails; 0 allows a minute and four times the route's own time");
  declare(settings, scenario.laser);
  declare(settings, scenario.odometry);
  declare(settings, scenario.actuators);
}

}  // namespace retrace::sim
