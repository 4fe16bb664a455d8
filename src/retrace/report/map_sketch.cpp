#include "retrace/report/map_sketch.hpp"

#include <algorithm>
#include <utility>

namespace retrace::report {
namespace {

constexpr std::size_t kMostDots = 40'000;
constexpr double kColumnWidth = 0.25;
constexpr double kLeastUprightHeight = 0.5;

std::uint64_t sketch_cell(Vec2 point, double side) {
  const auto index = [side](double x) {
    return static_cast<std::uint32_t>(std::llround(x / side));
  };
  return std::uint64_t{index(point.y)} << 32 | index(point.x);
}

}  // namespace

void MapSketch::add(Vec2 point) {
  if (!is_finite(point)) return;
  dots_.try_emplace(sketch_cell(point, cell_), point);
  while (dots_.size() > kMostDots) {
    const std::vector<Vec2> fine = dots();
    dots_.clear();
    cell_ *= 1.5;
    for (const Vec2 dot : fine) dots_.try_emplace(sketch_cell(dot, cell_), dot);
  }
}

void MapSketch::add(const Observation& observation, const Pose3& T_map_lidar) {
  if (observation.cloud) add_upright(observation.cloud->points, T_map_lidar);
  if (!observation.scan) return;
  const LaserScan& scan = *observation.scan;
  for (std::size_t i = 0; i < scan.ranges.size(); ++i) {
    const double range = scan.ranges[i];
    if (!(range >= scan.range_min && range < scan.range_max)) continue;
    const Vec2 hit =
        range * unit_vector(scan.angle_min + static_cast<double>(i) * scan.angle_increment);
    const Vec3 point = T_map_lidar * Vec3{hit.x, hit.y, 0};
    add({point.x, point.y});
  }
}

void MapSketch::add_upright(const std::vector<Point3f>& points, const Pose3& T_map_points) {
  struct Column {
    double low = 0;
    double high = 0;
    bool added = false;
  };
  std::unordered_map<std::uint64_t, Column> columns;
  for (const Point3f& local : points) {
    const auto [x, y, z] = T_map_points * Vec3{local.x, local.y, local.z};
    Column& column =
        columns.try_emplace(sketch_cell({x, y}, kColumnWidth), Column{.low = z, .high = z})
            .first->second;
    column.low = std::min(column.low, z);
    column.high = std::max(column.high, z);
    if (column.high - column.low > kLeastUprightHeight && !std::exchange(column.added, true)) {
      add({x, y});
    }
  }
}

std::vector<Vec2> MapSketch::dots() const {
  std::vector<std::pair<std::uint64_t, Vec2>> cells(dots_.begin(), dots_.end());
  std::sort(cells.begin(), cells.end(),
            [](const auto& a, const auto& b) { return a.first < b.first; });
  std::vector<Vec2> sorted;
  sorted.reserve(cells.size());
  for (const auto& cell : cells) sorted.push_back(cell.second);
  return sorted;
}

}  // namespace retrace::report
