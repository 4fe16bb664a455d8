#include "retrace/navigation/network_options.hpp"

#include "retrace/core/settings.hpp"

namespace retrace {

void declare(Settings& settings, NetworkOptions& options) {
  settings.add_choice("repeat.to", options.destination, {"end", "start"},
                      "Which end of the last teach a repeat drives to, where it is given no place");
  settings.add_choice("network.cost", options.cost, {"distance", "freshness"},
                      "What a route keeps low: its length, or the age and the difference in time "
                      "of day of each way's last traversal");
  settings.add("network.join_distance", options.join_distance, "m", {0.05, 2},
               "How near to a taught way the robot must be to branch from it or merge into it");
  settings.add("network.patience", options.patience, "s", {1, 1e6},
               "How long a way may stay blocked before the robot takes another");
  settings.add("network.backtrack", options.backtrack,
               "Whether a robot that loses the map backs along its own track to find it again");
  settings.add("network.remember", options.remember,
               "Whether repeats write to the map: when they passed, and how changed places look");
  settings.add(
      "network.experiences", options.experiences, "", {0, 250},
      "How many later views of one vertex the map keeps; 0 takes 3 for a lidar, 24 for a camera");
}

}  // namespace retrace
