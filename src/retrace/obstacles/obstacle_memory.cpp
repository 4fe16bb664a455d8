#include "retrace/obstacles/obstacle_memory.hpp"

#include <tsl/robin_map.h>

#include <algorithm>
#include <cstdint>
#include <limits>

namespace retrace::obstacles {
namespace {

constexpr double kMemoryCell = 0.04;
/// A ray that ends this little short of a point has still measured its surface anew.
constexpr double kSameSurface = 0.08;

struct CellHash {
  std::size_t operator()(std::uint64_t key) const { return (key * 0x9e3779b97f4a7c15) >> 32; }
};

/// Coordinates wrap round, far beyond the reach of any memory.
std::uint64_t key_of(const SolidPoint& point) {
  const auto index = [](double coordinate) {
    return static_cast<std::uint64_t>(std::llrint(coordinate / kMemoryCell)) & 0xfffff;
  };
  return std::uint64_t{point.layer} << 41 | index(point.position.x) << 21 |
         index(point.position.y) << 1 | (point.taught ? 1 : 0);
}

}  // namespace

void ObstacleMemory::update(const Sighting& sighting, const Pose2& T_world_robot, double t) {
  const Vec2 heading = T_world_robot.heading();
  const std::size_t most = sighting.points.size() + points_.size();
  tsl::robin_map<std::uint64_t, std::uint32_t, CellHash> cells;
  cells.reserve(most);
  std::vector<SolidPoint> kept;
  kept.reserve(most);

  // Near the robot many beams share a cell, and their mean has little of their noise.
  std::vector<int> counts;
  for (const SolidPoint& seen : sighting.points) {
    if (!(dot(seen.position, seen.position) <= square(reach_))) continue;
    SolidPoint point = seen;
    point.position = T_world_robot.position + rotate(seen.position, heading);
    const auto [cell, is_new] = cells.try_emplace(key_of(point), kept.size());
    if (is_new) {
      kept.push_back(point);
      counts.push_back(1);
    } else {
      SolidPoint& merged = kept[cell->second];
      merged.position = lerp(merged.position, point.position, 1.0 / ++counts[cell->second]);
      merged.top = std::max(merged.top, point.top);
    }
  }

  std::vector<double> first_seen(kept.size(), t);
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const SolidPoint& point = points_[i];
    if (const auto cell = cells.find(key_of(point)); cell != cells.end()) {
      first_seen[cell->second] = std::min(first_seen[cell->second], first_seen_[i]);
      continue;
    }
    if (point.is_guess) continue;
    SolidPoint local = point;
    local.position = unrotate(point.position - T_world_robot.position, heading);
    if (dot(local.position, local.position) > square(reach_)) continue;
    if (sighting.free_beyond(local) >= -kSameSurface) continue;
    cells.emplace(key_of(point), kept.size());
    kept.push_back(point);
    first_seen.push_back(first_seen_[i]);
  }
  points_ = std::move(kept);
  first_seen_ = std::move(first_seen);
}

void ObstacleMemory::keep(const std::vector<SolidPoint>& points) {
  points_.insert(points_.end(), points.begin(), points.end());
  first_seen_.resize(points_.size(), -std::numeric_limits<double>::infinity());
}

void ObstacleMemory::forget_within(const std::vector<Disc>& discs, double since) {
  if (discs.empty()) return;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const auto holds = [at = points_[i].position](const Disc& disc) {
      return dot(at - disc.centre, at - disc.centre) <= square(disc.radius);
    };
    if (!points_[i].taught && first_seen_[i] >= since &&
        std::any_of(discs.begin(), discs.end(), holds))
      continue;
    points_[kept] = points_[i];
    first_seen_[kept++] = first_seen_[i];
  }
  points_.resize(kept);
  first_seen_.resize(kept);
}

}  // namespace retrace::obstacles
