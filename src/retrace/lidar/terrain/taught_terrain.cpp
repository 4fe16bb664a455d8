#include "retrace/lidar/terrain/taught_terrain.hpp"

namespace retrace::lidar {
namespace {

/// How far a return may lie above the taught heights, and below them, and still be the same, m.
constexpr float kAboveTolerance = 0.05F;
constexpr float kBelowTolerance = 0.15F;

}  // namespace

TaughtTerrain::TaughtTerrain(Terrain terrain, map::SweptArea swept, double robot_height,
                             const LidarOptions& options)
    : terrain_(std::move(terrain)),
      swept_(std::move(swept)),
      robot_height_(static_cast<float>(robot_height)),
      step_height_(static_cast<float>(options.step_height)),
      growth_is_passable_(options.growth_is_passable) {
  find_rim();
  find_grass();
  is_swept_.resize(terrain_.cells.size());
  for (int index = 0; index < std::ssize(terrain_.cells); ++index) {
    is_swept_[index] = !terrain_.cells[index].is_bare() &&
                       swept_.covers(terrain_.centre_of(index), map::kSweptTolerance);
  }
}

// Grass that is little higher than a step shows as rough ground, with tufts.
void TaughtTerrain::find_grass() {
  constexpr float kRoughAsGrass = 0.025F;
  grass_.resize(terrain_.cells.size());
  for (int index = 0; index < std::ssize(terrain_.cells); ++index) {
    const TerrainCell& cell = terrain_.cells[index];
    const float top = cell.footing == Footing::growth ? cell.top
                      : cell.roughness() > kRoughAsGrass
                          ? std::min(3 * cell.roughness(), step_height_)
                          : 0;
    if (top == 0 || !growth_is_passable_) continue;
    terrain_.for_each_around(index, 2,
                             [&](int other) { grass_[other] = std::max(grass_[other], top); });
  }
  for (std::size_t index = 0; index < grass_.size(); ++index) {
    const TerrainCell& cell = terrain_.cells[index];
    const bool is_tuft = cell.footing == Footing::solid && grass_[index] > 0 &&
                         cell.top < step_height_ + kAboveTolerance;
    if (cell.footing != Footing::ground && cell.footing != Footing::growth && !is_tuft)
      grass_[index] = NAN;
  }
}

bool TaughtTerrain::allows(const Height& height, Allowance allowance, float slack) const {
  return height.rise < allowance.lift + step_height_ + slack ||
         (height.above_grass && allowance.growth > 0 &&
          *height.above_grass < allowance.growth + kAboveTolerance + slack);
}

void TaughtTerrain::find_rim() {
  const auto is_hazard = [&](int index) {
    const Footing footing = terrain_.cells[index].footing;
    return footing == Footing::steep || footing == Footing::unseen;
  };
  for (int index = 0; index < std::ssize(terrain_.cells); ++index) {
    if (!is_hazard(index)) continue;
    bool borders_ground = false;
    terrain_.for_each_around(index, 1, [&](int other) {
      borders_ground |= !is_hazard(other) && terrain_.cells[other].footing != Footing::solid;
    });
    const Vec2 centre = terrain_.centre_of(index);
    if (!borders_ground || swept_.covers(centre, terrain_.cell)) continue;
    rim_.push_back(to_point({centre.x, centre.y, terrain_.cells[index].ground}));
  }
}

ReturnLabel TaughtTerrain::label_standing(Point3f point, int index, float slack) const {
  const Vec2 place = from_above(point);
  const TerrainCell& here = terrain_.cells[index];
  const float height = point.z - here.ground;
  const auto holds = [&](const TerrainCell& cell) {
    const float above = point.z - cell.ground;
    return !cell.is_bare() && above < cell.top + kAboveTolerance + slack &&
           above > cell.bottom - kBelowTolerance - slack;
  };
  if (growth_is_passable_ && here.footing == Footing::growth && holds(here))
    return {Finding::passable, height};

  bool is_ground = false;
  bool is_growth = false;
  bool is_known = false;
  bool was_driven_through = false;
  terrain_.for_each_around(index, 1, [&](int other) {
    const TerrainCell& cell = terrain_.cells[other];
    is_ground |= cell.footing == Footing::ground && point.z < cell.ground + step_height_ / 2;
    if (!holds(cell)) return;
    is_known = true;
    is_growth |= cell.footing == Footing::growth;
    was_driven_through |= is_growth || is_swept_[other];
  });
  if (is_ground) return {};
  if (is_growth && growth_is_passable_ && here.footing != Footing::solid)
    return {Finding::passable, height};
  if (was_driven_through && swept_.covers(place, map::kSweptTolerance)) return {};
  // Where the teach saw no ground, heights are guesses; the rim keeps the robot away regardless.
  const bool is_guess = here.footing == Footing::unseen && !swept_.covers(place, terrain_.cell);
  return {is_known || is_guess ? Finding::taught : Finding::changed, height,
          here.footing == Footing::growth};
}

}  // namespace retrace::lidar
