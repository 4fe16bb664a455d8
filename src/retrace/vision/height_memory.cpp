#include "retrace/vision/height_memory.hpp"

#include <algorithm>

#include "retrace/core/lie.hpp"

namespace retrace::vision {
namespace {

constexpr double kPatchCell = 0.15;
constexpr std::ptrdiff_t kFewestCellPoints = 6;
constexpr double kGlimpseSpacing = 0.25;
constexpr std::size_t kMostGlimpses = 40;
/// The last look at a cell often catches only its foot. Older ones may show what has since left.
constexpr int kLooksAtCell = 3;

/// The highest of the first few looks at each cell.
class Looks {
 public:
  explicit Looks(HeightPatch blank) : patch_(std::move(blank)), counts_(patch_.cells.size()) {}

  void offer(int index, Point3f point) {
    if (counts_[index] < kLooksAtCell) offered_.push_back(point);
  }

  void end_look() {
    for (const CellHeight& cell : measure_cells(patch_, offered_)) {
      auto& kept = patch_.cells[cell.index];
      if (counts_[cell.index]++ == 0 || cell.height > kept.height) kept = {cell.height, true};
    }
    offered_.clear();
  }

  HeightPatch::Cell at(int index) const { return patch_.cells[index]; }

 private:
  HeightPatch patch_;
  std::vector<int> counts_;
  std::vector<Point3f> offered_;
};

/// By cell, which of the viewpoints is nearest to it.
std::vector<std::size_t> nearest_viewpoints(const HeightPatch& grid,
                                            const std::vector<Pose3>& viewpoints) {
  std::vector<std::size_t> nearest;
  for (int index = 0; index < std::ssize(grid.cells); ++index) {
    const auto gap_to = [centre = grid.centre_of(index)](const Pose3& pose) {
      return square(pose.position.x - centre.x) + square(pose.position.y - centre.y);
    };
    nearest.push_back(std::ranges::min_element(viewpoints, {}, gap_to) - viewpoints.begin());
  }
  return nearest;
}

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
  std::vector<Pose3> viewpoints;
  viewpoints.reserve(glimpses_.size());
  for (const Glimpse& glimpse : glimpses_)
    viewpoints.push_back(T_patch_robot * T_odom_robot_.inverse() * glimpse.T_odom_robot);
  const std::vector<std::size_t> age_at_passing = nearest_viewpoints(patch, viewpoints);

  Looks coming(patch);
  Looks going(patch);
  std::vector<bool> was_in_view(patch.cells.size());
  for (std::size_t age = 0; age < glimpses_.size(); ++age) {
    const PointTransform to_patch(viewpoints[age]);
    for (const Point3f& point : glimpses_[age].points) {
      const Point3f placed = to_patch(point);
      const std::optional<int> index = patch.index_of(from_above(placed));
      if (!index) continue;
      const bool is_coming = age >= age_at_passing[*index];
      if (is_coming) was_in_view[*index] = true;
      (is_coming ? coming : going).offer(*index, placed);
    }
    coming.end_look();
    going.end_look();
  }
  for (int index = 0; index < std::ssize(patch.cells); ++index) {
    bool saw_it_coming = false;
    patch.for_each_around(index, 1, [&](int other) { saw_it_coming |= was_in_view[other]; });
    patch.cells[index] = (saw_it_coming ? coming : going).at(index);
  }
  return patch;
}

}  // namespace retrace::vision
