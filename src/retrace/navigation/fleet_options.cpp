#include "retrace/navigation/fleet_options.hpp"

#include "retrace/core/settings.hpp"

namespace retrace {

std::vector<std::string> FleetOptions::payload_actions() const {
  std::vector<std::string> types;
  for (std::size_t end = 0, from = 0;
       (from = actions.find_first_not_of(", ", end)) != std::string::npos;) {
    end = actions.find_first_of(", ", from);
    types.push_back(actions.substr(from, end - from));
  }
  return types;
}

void declare(Settings& settings, FleetOptions& options) {
  settings.add("fleet.map_id", options.map_id, "What a fleet calls the map of `--map`");
  settings.add("fleet.map_version", options.map_version, "And its version");
  settings.add("fleet.origin.x", options.T_site_map.position.x, "m", {-1e8, 1e8},
               "Where the map's first teach began, in the fleet's frame");
  settings.add("fleet.origin.y", options.T_site_map.position.y, "m", {-1e8, 1e8}, "Likewise");
  settings.add("fleet.origin.yaw", options.T_site_map.yaw, "rad", {-7, 7}, "Likewise");
  settings.add("fleet.actions", options.actions,
               "The types of action that the payload does, with commas between them");
  settings.add("fleet.action_timeout", options.action_timeout, "s", {0.1, 1e7},
               "How long the payload may take, unless the action has a `timeout`");
  settings.add("fleet.node_distance", options.node_distance, "m", {0.05, 100},
               "How far the robot may stand from an order's first node, unless that allows more");
  settings.add_choice(
      "fleet.detours", options.detours, {"by_version", "always", "never"},
      "On an edge with no corridor; `by_version` allows them in 2.0 and not in 2.1");
}

}  // namespace retrace
