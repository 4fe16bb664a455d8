#include "retrace/obstacles/occupancy_grid.hpp"

namespace retrace {

std::vector<Disc> discs_covering(const OccupancyGrid& grid) {
  std::vector<Disc> discs;
  for (int row = 0; row < grid.height; ++row) {
    for (int column = 0; column < grid.width; ++column) {
      if (grid.at(column, row) != Occupancy::occupied) continue;
      discs.push_back({grid.centre_of(column, row), grid.resolution / std::numbers::sqrt2});
    }
  }
  return discs;
}

}  // namespace retrace
