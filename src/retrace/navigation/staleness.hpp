#pragma once

#include <vector>

#include "retrace/navigation/job_options.hpp"
#include "retrace/navigation/memory.hpp"
#include "retrace/navigation/mission_state.hpp"

namespace retrace::navigation {

/// By this robot's visits, and by those of any robot that remembers its repeats in the map.
std::vector<StaleStretch> stale_stretches(const PoseGraph& graph, const Visits& visits,
                                          double clock, const JobOptions& options);

}  // namespace retrace::navigation
