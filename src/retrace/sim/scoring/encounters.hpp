#pragma once

#include "retrace/sim/result.hpp"
#include "retrace/sim/scenario.hpp"

namespace retrace::sim {

/// The encounters that the scenario holds in store, in the route's order and not yet measured.
std::vector<Encounter> find_encounters(const Scenario& scenario);

}  // namespace retrace::sim
