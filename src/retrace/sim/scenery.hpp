#pragma once

#include <cstdint>
#include <vector>

#include "retrace/obstacles/occupancy_grid.hpp"
#include "retrace/route/waypoint.hpp"
#include "retrace/sim/body.hpp"

// Ways to fill a world.

namespace retrace::sim {

/// Walls round the occupied cells. Unknown cells are open ground.
std::vector<Body> walls_of(const OccupancyGrid& grid);

struct Span {
  double least = 0;
  double most = 0;
};

struct Scatter {
  int count = 0;
  Form form = Form::block;
  bool boxes = false;  ///< Rather than discs
  Span size;           ///< A disc's radius, or a box's sides
  Span height{1.5, 1.5};
  Span gap{3, 10};  ///< From the route to each body's edge
  std::uint64_t seed = 1;
};

/// Random bodies beside a route; fewer than `count` where the route leaves no room for them.
std::vector<Body> scatter(const Scatter& recipe, const std::vector<Waypoint>& route);
/// The same beside any ways, given as poses `kScatterSpacing` apart.
std::vector<Body> scatter(const Scatter& recipe, const std::vector<Pose2>& stations);
inline constexpr double kScatterSpacing = 0.25;

}  // namespace retrace::sim
