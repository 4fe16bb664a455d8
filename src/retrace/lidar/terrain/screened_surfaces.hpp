#pragma once

#include <vector>

#include "retrace/lidar/scans/returns.hpp"

namespace retrace::lidar {

/// Finds flat things that a planar laser glimpses between blades of grass: returns on one line,
/// too many for chance, with no beam passing between them. `suspects` are indices of the points
/// that may begin such a line. Each surface is given as the indices of its points.
std::vector<std::vector<std::size_t>> find_screened_surfaces(
    const Returns& returns, const std::vector<std::size_t>& suspects);

}  // namespace retrace::lidar
