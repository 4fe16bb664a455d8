#pragma once

#include <string>
#include <vector>

#include "retrace/core/pose2.hpp"

namespace retrace {

class Settings;

/// Whether a robot steers round obstacles on an edge that has no corridor.
enum class FleetDetours { by_version, always, never };

/// Settings of a robot that takes a fleet's orders.
struct FleetOptions {
  bool is_member = false;  ///< A mission then heeds `Observation::fleet`
  std::string map_id = "site";
  std::string map_version = "0";
  Pose2 T_site_map;
  std::string actions = "pick, drop, detectObject";
  double action_timeout = 60;
  double node_distance = 0.5;
  FleetDetours detours = FleetDetours::by_version;

  std::vector<std::string> payload_actions() const;
};

void declare(Settings& settings, FleetOptions& options);

}  // namespace retrace
