#include "retrace/lidar/terrain/terrain_survey.hpp"

#include <limits>

#include "retrace/lidar/scans/scan.hpp"
#include "retrace/lidar/terrain/ground.hpp"
#include "retrace/lidar/terrain/relief.hpp"

namespace retrace::lidar {
namespace {

/// The heights of the returns that stand above the ground in one cell.
struct Heights {
  float count = 0;
  float sum = 0;
  float squares = 0;
  float least = std::numeric_limits<float>::infinity();
  float most = 0;
};

/// Models what stands in each cell as a Gaussian in height, cut off at the extremes seen. Returns
/// which cells are lids: level tops, as of a rock, that let no beam through to the ground.
std::vector<bool> measure_roughness(Terrain& terrain, std::span<const Point3f> points,
                                    const Robot& robot, const LidarOptions& options) {
  std::vector<Heights> heights(terrain.cells.size());
  for (const Point3f& point : points) {
    const auto index = terrain.index_of(from_above(point));
    if (!index) continue;
    const float height = point.z - terrain.cells[*index].ground;
    if (height < options.step_height || height > robot.height) continue;
    Heights& h = heights[*index];
    h = {.count = h.count + 1,
         .sum = h.sum + height,
         .squares = h.squares + height * height,
         .least = std::min(h.least, height),
         .most = std::max(h.most, height)};
  }
  std::vector<bool> lids(heights.size());
  for (std::size_t i = 0; i < heights.size(); ++i) {
    const Heights& h = heights[i];
    TerrainCell& cell = terrain.cells[i];
    if (h.count == 0) {
      if (cell.footing == Footing::solid) cell.footing = Footing::ground;
      continue;
    }
    constexpr float kThinnest = 0.01F;
    const float mean = h.sum / h.count;
    const float width = static_cast<float>(options.roughness_sigmas) *
                        std::sqrt(std::max(h.squares / h.count - mean * mean, 0.0F));
    cell.bottom = std::max(h.least, mean - width) - kThinnest;
    cell.top = std::min(h.most, mean + width) + kThinnest;
    lids[i] = cell.footing == Footing::solid && h.count >= 5 && h.most - h.least < 0.1;
    if (cell.footing != Footing::steep) cell.footing = Footing::solid;
  }
  return lids;
}

void mark_slopes(Terrain& terrain, Vec3 up, double steepest) {
  constexpr int kArm = 2;
  const Terrain before = terrain;
  const auto slope_across = [&](int index, int stride, double up_along) {
    const TerrainCell& a = before.cells[index - kArm * stride];
    const TerrainCell& b = before.cells[index + kArm * stride];
    const bool known = a.footing == Footing::ground && b.footing == Footing::ground;
    return known ? (b.ground - a.ground) / (2 * kArm * terrain.cell) + up_along / up.z : 0;
  };
  for (int row = kArm; row < terrain.side - kArm; ++row) {
    for (int column = kArm; column < terrain.side - kArm; ++column) {
      const int index = row * terrain.side + column;
      if (before.cells[index].footing == Footing::ground &&
          std::hypot(slope_across(index, 1, up.x), slope_across(index, terrain.side, up.y)) >
              steepest) {
        terrain.cells[index].footing = Footing::steep;
      }
    }
  }
}

/// Small holes are only the gaps between beams. Large ones, such as the shadow beyond a drop,
/// stay unseen right up to their edge.
void fill_small_holes(Terrain& terrain) {
  constexpr int kRadius = 2;
  std::vector<bool> in_large_hole(terrain.cells.size());
  const auto is_unseen = [&](int index) { return terrain.cells[index].footing == Footing::unseen; };
  for (int index = 0; index < std::ssize(terrain.cells); ++index) {
    bool is_deep = is_unseen(index);
    if (!is_deep) continue;
    terrain.for_each_around(index, kRadius, [&](int other) { is_deep &= is_unseen(other); });
    if (!is_deep) continue;
    terrain.for_each_around(index, kRadius, [&](int other) { in_large_hole[other] = true; });
  }
  for (int index = 0; index < std::ssize(terrain.cells); ++index) {
    if (is_unseen(index) && !in_large_hole[index]) terrain.cells[index].footing = Footing::ground;
  }
}

/// What stood where the robot's origin went must yield, and so does the rest of that patch for as
/// long as it is no taller and beams reach down into it.
void mark_growth(Terrain& terrain, std::span<const Point3f> driven, const std::vector<bool>& lids,
                 double robot_height) {
  constexpr std::size_t kLeastDrivenCells = 3;
  std::vector<int> front;
  for (const Point3f& place : driven) {
    const auto index = terrain.index_of(from_above(place));
    if (index && terrain.cells[*index].footing == Footing::solid) front.push_back(*index);
  }
  std::sort(front.begin(), front.end());
  front.erase(std::unique(front.begin(), front.end()), front.end());
  if (front.size() < kLeastDrivenCells) return;

  std::vector<float> tops;
  tops.reserve(front.size());
  for (const int index : front) tops.push_back(terrain.cells[index].top);
  // Whatever reaches the robot's height may be a wall, of which only that much was measured.
  const double tallest = std::min(1.2 * quantile(std::move(tops), 0.75) + 0.08, robot_height - 0.1);
  while (!front.empty()) {
    const int index = front.back();
    front.pop_back();
    terrain.for_each_around(index, 2, [&](int other) {
      TerrainCell& cell = terrain.cells[other];
      if (cell.footing != Footing::solid || cell.top > tallest || lids[other]) return;
      cell.footing = Footing::growth;
      front.push_back(other);
    });
  }
}

/// The low edge of a rock or a bush that stands in grass looks like more grass.
void restore_edges(Terrain& terrain) {
  const Terrain before = terrain;
  for (int index = 0; index < std::ssize(terrain.cells); ++index) {
    if (before.cells[index].footing != Footing::growth) continue;
    int solids = 0;
    terrain.for_each_around(index, 1, [&](int other) {
      solids += static_cast<int>(before.cells[other].footing == Footing::solid);
    });
    if (solids >= 2) terrain.cells[index].footing = Footing::solid;
  }
}

}  // namespace

Terrain survey_terrain(std::span<const Point3f> points, std::span<const Point3f> driven, Vec3 up,
                       const Robot& robot, const LidarOptions& options) {
  Terrain terrain = find_ground(points, driven, options.terrain_reach, robot, options);
  mark_slopes(terrain, up, options.steepest_slope);
  const std::vector<bool> lids = measure_roughness(terrain, points, robot, options);
  fill_small_holes(terrain);
  mark_growth(terrain, driven, lids, robot.height);
  restore_edges(terrain);
  measure_bare_ground(terrain, points, options.step_height);
  return terrain;
}

}  // namespace retrace::lidar
