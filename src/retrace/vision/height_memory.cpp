#include "retrace/vision/height_memory.hpp"

#include <algorithm>

#include "retrace/core/lie.hpp"

namespace retrace {
namespace {

constexpr double kPatchCell = 0.15;
constexpr std::ptrdiff_t kFewestCellPoints = 6;
constexpr double kGlimpseSpacing = 0.25;
constexpr std::size_t kMostGlimpses = 40;
/// The last look at a cell often catches only its foot. Older ones may show what has since left.
constexpr int kLooksAtCell = 3;

}  // namespace

std::vector<CellHeight> measure_cells(const HeightPatch& grid, std::span<const Point3f> points) {
  std::vector<std::pair<int, Point3f>> placed;
  for (const Point3f& point : points) {
    if (const std::optional<int> index = grid.index_of(from_above(point)))
      placed.emplace_back(*index, point);
  }
  std::stable_sort(placed.begin(), placed.end(), [](const auto& a, const auto& b) {
    return a.first != b.first ? a.first < b.first : a.second.z > b.second.z;
  });
  std::vector<CellHeight> cells;
  for (auto first = placed.begin(); first != placed.end();) {
    const auto end = std::find_if(first, placed.end(),
                                  [&](const auto& other) { return other.first != first->first; });
    // The very highest points may be mismatches. Anything upright gives far more than the ground.
    if (end - first >= kFewestCellPoints) {
      const Point3f high = first[std::max((end - first) / 5, kFewestCellPoints - 2)].second;
      cells.push_back({first->first, high.z, from_above(high)});
    }
    first = end;
  }
  return cells;
}

void HeightMemory::add(const Pose3& motion, std::vector<Point3f> points) {
  T_odom_robot_ = T_odom_robot_ * motion;
  if (points.empty()) return;
  // The newest is always kept, and takes the place of one that adds little to the one before it.
  if (glimpses_.size() >= 2) {
    const Pose3 stride = glimpses_[1].T_odom_robot.inverse() * glimpses_[0].T_odom_robot;
    if (length_of(stride) + turn_of(stride) < kGlimpseSpacing) glimpses_.pop_front();
  }
  glimpses_.push_front({T_odom_robot_, std::move(points)});
  if (glimpses_.size() > kMostGlimpses) glimpses_.pop_back();
}

HeightPatch HeightMemory::patch(const Pose3& T_patch_robot, double reach) const {
  HeightPatch patch{
      {.cell = kPatchCell, .side = 2 * static_cast<int>(std::ceil(reach / kPatchCell))}};
  patch.cells.resize(static_cast<std::size_t>(patch.side) * patch.side);
  std::vector<int> looks(patch.cells.size());
  std::vector<Point3f> unknown;
  for (const Glimpse& glimpse : glimpses_) {
    const PointTransform to_patch(T_patch_robot * T_odom_robot_.inverse() * glimpse.T_odom_robot);
    unknown.clear();
    for (const Point3f& point : glimpse.points) {
      const Point3f placed = to_patch(point);
      const std::optional<int> index = patch.index_of(from_above(placed));
      if (index && looks[*index] < kLooksAtCell) unknown.push_back(placed);
    }
    for (const CellHeight& cell : measure_cells(patch, unknown)) {
      auto& kept = patch.cells[cell.index];
      if (looks[cell.index]++ == 0 || cell.height > kept.height) kept = {cell.height, true};
    }
  }
  return patch;
}

}  // namespace retrace
