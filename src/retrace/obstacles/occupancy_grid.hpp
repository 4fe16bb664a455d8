#pragma once

#include <cstdint>
#include <vector>

#include "retrace/core/pose2.hpp"

namespace retrace {

enum class Occupancy : std::uint8_t { free, occupied, unknown };

/// A map of square cells, as ROS keeps them.
struct OccupancyGrid {
  int width = 0;
  int height = 0;
  double resolution = 0;         ///< The side of a cell, m
  Pose2 T_world_grid;            ///< The outer corner of cell (0, 0)
  std::vector<Occupancy> cells;  ///< Row by row, from the least y

  /// Unknown outside the grid.
  Occupancy at(int column, int row) const {
    if (column < 0 || row < 0 || column >= width || row >= height) return Occupancy::unknown;
    return cells[static_cast<std::size_t>(row) * width + column];
  }
  Vec2 centre_of(int column, int row) const {
    return T_world_grid * (resolution * Vec2{column + 0.5, row + 0.5});
  }
};

/// One disc round each occupied cell.
std::vector<Disc> discs_covering(const OccupancyGrid& grid);

}  // namespace retrace
