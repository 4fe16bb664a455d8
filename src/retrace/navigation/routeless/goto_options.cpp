#include "retrace/navigation/goto_options.hpp"

#include "retrace/core/settings.hpp"

namespace retrace {

void declare(Settings& settings, GotoOptions& options) {
  settings.add_choice("goto.method", options.method, {"predictive", "woah_grid", "woah"},
                      "How to drive to waypoints");
  settings.add("goto.pass_distance", options.pass_distance, "m", {0.1, 100},
               "A waypoint before the last is passed once the origin is this near it");
  settings.add("goto.arrival_distance", options.arrival_distance, "m", {0.05, 100},
               "The robot has arrived once it rests this near the last waypoint");
  settings.add("goto.memory", options.memory, "m", {5, 200},
               "Obstacles further from the robot are forgotten");
  settings.add("goto.search_effort", options.search_effort, "", {1000, 1000000},
               "The most poses that a search expands at rest; a tenth of it while driving");
  settings.add(
      "goto.pose_wait", options.pose_wait, "s", {0, 1e9},
      "With no pose for this long, the robot keeps its own by scan matching, and waypoints "
      "count from where it stands");
  declare(settings, options.woah);
}

}  // namespace retrace
