#include "retrace/obstacles/obstacle_memory.hpp"

#include <tsl/robin_map.h>

#include <algorithm>
#include <cstdint>

namespace retrace {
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
  return index(point.position.x) << 21 | index(point.position.y) << 1 | (point.taught ? 1 : 0);
}

/// The rays on both sides must agree, or a thin pole between two of them would be erased.
bool is_seen_again(const Sighting& sighting, Vec2 point, double top) {
  if (sighting.rays.empty()) return false;
  const Vec2 offset = point - sighting.sensor;
  const double range = norm(offset);
  const double turns = (angle_of(offset) - sighting.first_bearing) / (2 * kPi);
  const double rays_per_turn = 2 * kPi / sighting.bearing_step;
  const auto before = static_cast<std::size_t>((turns - std::floor(turns)) * rays_per_turn);
  const std::size_t count = sighting.rays.size();
  const bool is_full_circle = static_cast<double>(count) + 0.5 > rays_per_turn;
  if (before + 1 >= count && !is_full_circle) return false;
  // The lowest beam of a 3D lidar meets something tall well before it meets the ground.
  const double blind_share =
      sighting.sensor_height > 0 ? std::max(1 - 0.7 * top / sighting.sensor_height, 0.0) : 1;
  const auto covers = [&](const FreeRay& ray) {
    return ray.far > ray.near && range >= blind_share * ray.near && range <= ray.far + kSameSurface;
  };
  return covers(sighting.rays[before % count]) && covers(sighting.rays[(before + 1) % count]);
}

}  // namespace

void ObstacleMemory::update(const Sighting& sighting, const Pose2& T_world_robot) {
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
    const SolidPoint point{T_world_robot.position + rotate(seen.position, heading), seen.taught,
                           seen.top};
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

  for (const SolidPoint& point : points_) {
    const Vec2 local = unrotate(point.position - T_world_robot.position, heading);
    if (dot(local, local) > square(reach_) || cells.contains(key_of(point))) continue;
    if (is_seen_again(sighting, local, point.top)) continue;
    cells.emplace(key_of(point), kept.size());
    kept.push_back(point);
  }
  points_ = std::move(kept);
}

}  // namespace retrace
