#pragma once

#include "retrace/sim/run.hpp"

namespace retrace::sim {

/// Teaches the scenario's route and then each of its branches, as drives of their own, and names
/// its places on the way. Throws InputError where a branch cannot be joined to the map.
void teach_network(const Scenario& scenario, Map& map, const Observer& observer = {});

/// Gives the scenario's goals to a robot on the map, each at its time. A payload answers its
/// actions, and gates are granted. The drive is over when the goals have all ended.
Result run_mission(const Scenario& scenario, Map& map, const Observer& observer = {});

}  // namespace retrace::sim
