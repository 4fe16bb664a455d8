#include "retrace/navigation/follow.hpp"

#include "retrace/sim/run.hpp"

namespace retrace::sim {

Result follow(Scenario scenario, const Observer& observer) {
  scenario.mode = Mode::follow;
  for (Waypoint& waypoint : scenario.route) {
    waypoint.z = scenario.terrain.height_at(waypoint.pose.position);
  }
  Navigator navigator(make_follow(scenario.route, scenario.robot, scenario.settings),
                      scenario.robot, scenario.settings);
  return drive(scenario, navigator, observer);
}

}  // namespace retrace::sim
