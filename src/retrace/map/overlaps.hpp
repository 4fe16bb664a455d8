#pragma once

#include <vector>

#include "retrace/map/routing.hpp"

namespace retrace::map {

/// The other ways that lie on the same ground as some passes, each in the direction of those. It
/// looks about 20 m from each junction. A way that only forks off is not on the same ground.
std::vector<Pass> overlaps_of(const PoseGraph& graph, const std::vector<Pass>& passes);

}  // namespace retrace::map
