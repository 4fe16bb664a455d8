#include "retrace/lidar/terrain/relief.hpp"

#include <algorithm>
#include <utility>

#include "retrace/lidar/scans/voxel_grid.hpp"

namespace retrace::lidar {
namespace {

/// Heights and oddities are kept for this many scans.
constexpr int kScansOfRelief = 30;
constexpr int kReliefPerCell = 2;
/// Rougher ground than this hides low things, m.
constexpr float kSmoothGround = 0.0205F;
/// Few beams meet the very top of a thing.
constexpr float kShareSeen = 0.7F;

}  // namespace

void measure_bare_ground(Terrain& terrain, std::span<const Point3f> points, double step_height) {
  // What a map can store.
  constexpr float kLeastRoughness = 0.01F;
  constexpr int kFewestPoints = 9;
  std::vector<float> squares(terrain.cells.size());
  std::vector<int> counts(terrain.cells.size());
  for (const Point3f& point : points) {
    const std::optional<int> index = terrain.index_of(from_above(point));
    if (!index) continue;
    const float rise = point.z - ground_at(terrain, from_above(point));
    if (rise > step_height) continue;
    squares[*index] += rise * rise;
    ++counts[*index];
  }
  for (int index = 0; index < std::ssize(terrain.cells); ++index) {
    bool is_bare = counts[index] > 0;
    int count = 0;
    float roughness = kLeastRoughness;
    terrain.for_each_around(index, 1, [&](int other) {
      is_bare &= terrain.cells[other].footing == Footing::ground &&
                 terrain.cells[other].is_bare() && counts[other] > 0;
      count += counts[other];
      roughness = std::max(
          roughness, std::sqrt(squares[other] / static_cast<float>(std::max(counts[other], 1))));
    });
    if (is_bare && count >= kFewestPoints)
      terrain.cells[index].bottom = terrain.cells[index].top = roughness;
  }
}

Relief::Relief(const Terrain& terrain, const LidarOptions& options)
    : grid_{.cell = terrain.cell / kReliefPerCell, .side = terrain.side * kReliefPerCell},
      sharp_height_(static_cast<float>(options.sharp_height)),
      least_odd_(std::min(kShareSeen * sharp_height_, static_cast<float>(options.step_height))),
      cells_(terrain.cells.size() * kReliefPerCell * kReliefPerCell) {
  // Under grass, and where few beams met it, the taught ground may be too high by this much.
  constexpr float kUnsureGround = 0.13F;
  for (int index = 0; index < std::ssize(terrain.cells); ++index) {
    bool is_walkable = true;
    terrain.for_each_around(index, 1, [&](int other) {
      is_walkable &= terrain.cells[other].footing == Footing::ground ||
                     terrain.cells[other].footing == Footing::growth;
    });
    if (!is_walkable) continue;
    const float roughness = terrain.cells[index].roughness();
    const float depth =
        static_cast<float>(options.step_height) + (roughness > 0 ? 3 * roughness : kUnsureGround);
    for (int part = 0; part < kReliefPerCell * kReliefPerCell; ++part) {
      const int row = index / terrain.side * kReliefPerCell + part / kReliefPerCell;
      const int column = index % terrain.side * kReliefPerCell + part % kReliefPerCell;
      cells_[row * grid_.side + column] = {.roughness = roughness, .sure_depth = depth};
    }
  }
}

void Relief::note_obstacle(Vec2 place, int scan) {
  if (const std::optional<int> index = grid_.index_of(place)) cells_[*index].occupied = scan;
}

/// A broad rise or dip differs from the teach, but not from the ground beside it.
bool Relief::stands_out(int index, const Sounding& sounding, int scan) const {
  constexpr int kCellsBeside = 3;
  constexpr float kEvenSlope = 0.1F;
  const Cell& cell = cells_[index];
  // A broad rise passes for a tilt, so a height must be odd both with that and without.
  const float sign = sounding.rise > 0 ? 1 : -1;
  const auto lesser = [sign](float height, float tilt) {
    return std::min(sign * height, sign * (height - tilt));
  };
  const float size = lesser(sounding.rise, sounding.tilt);
  if (sign < 0 && cell.sure_depth > 0 && size > cell.sure_depth) return true;
  const float least = sign > 0 ? kShareSeen * sharp_height_ : sharp_height_;
  if (cell.roughness == 0 || cell.roughness > kSmoothGround || size < least) return false;
  bool is_sharp = false;
  grid_.for_each_around(index, kCellsBeside, [&](int other) {
    if (scan - cells_[other].met > kScansOfRelief || cells_[other].roughness == 0) return;
    const auto apart = static_cast<float>(distance(grid_.centre_of(other), grid_.centre_of(index)));
    const float step =
        lesser(sounding.rise - cells_[other].rise, sounding.tilt - cells_[other].tilt);
    is_sharp |= step > 0.8F * least + kEvenSlope * apart;
  });
  return is_sharp;
}

void Relief::add(std::span<const Sounding> soundings, Point3f sensor, int scan) {
  for (const auto& [point, rise, tilt] : soundings) {
    const std::optional<int> index = grid_.index_of(from_above(point));
    if (!index) continue;
    Cell& cell = cells_[*index];
    if (cell.met == scan && std::abs(rise) >= std::abs(cell.rise)) continue;
    cell.rise = rise;
    cell.tilt = tilt;
    cell.met = scan;
  }
  std::vector<Sounding> odd;
  VoxelGrid company(grid_.cell);
  for (const Sounding& sounding : soundings) {
    if (std::abs(sounding.rise) < least_odd_) continue;
    const std::optional<int> index = grid_.index_of(from_above(sounding.point));
    if (!index || !stands_out(*index, sounding, scan)) continue;
    odd.push_back(sounding);
    company.add(sounding.point);
  }
  for (const auto& [point, rise, tilt] : odd) {
    // A flake that has nearly landed is alone.
    int together = 0;
    company.for_each_near(point, 1, [&](int other) { together += company.voxels()[other].hits; });
    if (together < 3) continue;
    // A beam that ends in a hole went in further back, where it crossed the level of the ground.
    const float fall = sensor.z - point.z;
    const float back = rise < 0 && fall > -rise ? -rise / fall : 0;
    note_oddity(point + back * (sensor - point), std::max(rise, 0.0F), scan);
  }
}

void Relief::note_oddity(Point3f place, float top, int scan) {
  const std::optional<int> index = grid_.index_of(from_above(place));
  if (!index) return;
  Cell& cell = cells_[*index];
  if (!std::exchange(cell.is_listed, true)) {
    odd_.push_back(*index);
    cell.oddities = 0;
    cell.first_odd = scan;
  }
  ++cell.oddities;
  cell.last_odd = scan;
  cell.top = top;
  cell.place = place;
}

/// One jolt can bend a whole scan, so it takes two.
bool Relief::is_confirmed(int index, int scan) const {
  constexpr int kFewestOddities = 5;
  int oddities = 0;
  int first = scan;
  int last = kNever;
  bool is_foot = false;
  grid_.for_each_around(index, 2, [&](int other) {
    const Cell& cell = cells_[other];
    is_foot |= cell.occupied >= cells_[index].first_odd - 1;
    if (!cell.is_listed) return;
    oddities += cell.oddities;
    first = std::min(first, cell.first_odd);
    last = std::max(last, cell.last_odd);
  });
  return oddities >= kFewestOddities && last > first && !is_foot;
}

std::vector<SolidPoint> Relief::marks(int scan) {
  std::erase_if(odd_, [&](int index) {
    Cell& cell = cells_[index];
    cell.is_listed = scan - cell.last_odd <= kScansOfRelief;
    return !cell.is_listed;
  });
  std::vector<SolidPoint> points;
  for (const int index : odd_) {
    if (!is_confirmed(index, scan)) continue;
    points.push_back(
        {.position = from_above(cells_[index].place), .top = cells_[index].top, .is_relief = true});
  }
  return points;
}

}  // namespace retrace::lidar
