#pragma once

#include "retrace/sim/run.hpp"

// Drives in which the navigator is not given the scenario's route. The route says only where the
// robot starts and ends, and what its path is measured against.

namespace retrace::sim {

struct Routeless {
  Map* taught = nullptr;    ///< An empty map, into which the drive is taught
  std::vector<Disc> known;  ///< A map of obstacles, for `go_to`
};

/// Drives through the scenario's waypoints to the route's end, with the true pose supplied.
Result go_to(Scenario scenario, const Routeless& extras = {}, const Observer& observer = {});

/// Explores from the route's start. The robot has arrived once it has come along to the end.
Result explore(Scenario scenario, const Routeless& extras = {}, const Observer& observer = {});

Result calibrate(Scenario scenario, const Observer& observer = {});

}  // namespace retrace::sim
