#include <algorithm>

#include "retrace/navigation/repeat.hpp"
#include "retrace/navigation/teach.hpp"
#include "retrace/sim/run.hpp"

namespace retrace::sim {

void teach(const Scenario& scenario, Map& map, const Observer& observer) {
  Navigator navigator(make_teach(map, scenario.robot, scenario.settings), scenario.robot,
                      scenario.settings);
  lead(scenario, navigator, observer);
}

Result repeat(Scenario scenario, const Map& map, const Observer& observer) {
  scenario.mode = Mode::repeat;
  if (scenario.settings.network.destination == Destination::start) {
    // The robot is turned round at the far end, and is measured against the way back.
    std::reverse(scenario.route.begin(), scenario.route.end());
    for (Waypoint& waypoint : scenario.route) waypoint.pose = waypoint.pose * Pose2{.yaw = kPi};
  }
  Navigator navigator(make_repeat(map, scenario.robot, scenario.settings), scenario.robot,
                      scenario.settings);
  return drive(scenario, navigator, observer);
}

}  // namespace retrace::sim
