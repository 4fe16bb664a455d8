#include "retrace/sim/scenery.hpp"

#include <algorithm>

#include "retrace/core/random.hpp"
#include "retrace/sim/routes.hpp"

namespace retrace::sim {
namespace {

/// Adds a wall for each run of cell edges along the rows, or else along the columns.
void add_grid_walls(const OccupancyGrid& grid, bool along_rows, std::vector<Body>& walls) {
  const auto is_solid = [&](int along, int line) {
    return (along_rows ? grid.at(along, line) : grid.at(line, along)) == Occupancy::occupied;
  };
  const auto corner = [&](double along, double line) {
    return grid.T_world_grid *
           (grid.resolution * (along_rows ? Vec2{along, line} : Vec2{line, along}));
  };
  const int lines = along_rows ? grid.height : grid.width;
  const int length = along_rows ? grid.width : grid.height;
  for (int line = 0; line <= lines; ++line) {
    int start = 0;
    for (int along = 0; along <= length; ++along) {
      if (is_solid(along, line) != is_solid(along, line - 1)) continue;
      if (start < along) walls.push_back({wall({corner(start, line), corner(along, line)})});
      start = along + 1;
    }
  }
}

}  // namespace

std::vector<Body> walls_of(const OccupancyGrid& grid) {
  std::vector<Body> walls;
  add_grid_walls(grid, true, walls);
  add_grid_walls(grid, false, walls);
  return walls;
}

std::vector<Body> scatter(const Scatter& recipe, const std::vector<Waypoint>& route) {
  return scatter(recipe, stations_along(route, kScatterSpacing));
}

std::vector<Body> scatter(const Scatter& recipe, const std::vector<Pose2>& stations) {
  Random random(recipe.seed);
  const auto draw = [&random](Span span) { return random.uniform(span.least, span.most); };

  std::vector<Body> bodies;
  for (int tries = 0; tries < 50 * recipe.count && std::ssize(bodies) < recipe.count; ++tries) {
    const Vec2 size{draw(recipe.size), draw(recipe.size)};
    const double reach = recipe.boxes ? norm(size) / 2 : size.x;
    const Vec2 away = unit_vector(random.uniform(-kPi, kPi));
    const Vec2 beside = stations[random.bits() % stations.size()].position;
    const Vec2 centre = beside + (draw(recipe.gap) + reach) * away;
    const auto is_too_near = [&](const Pose2& station) {
      return distance(station.position, centre) < recipe.gap.least + reach;
    };
    if (std::any_of(stations.begin(), stations.end(), is_too_near)) continue;
    const Pose2 pose{centre, random.uniform(-kPi, kPi)};
    bodies.push_back({.shape = recipe.boxes ? box(pose, size) : disc(centre, size.x),
                      .form = recipe.form,
                      .height = draw(recipe.height)});
  }
  return bodies;
}

}  // namespace retrace::sim
