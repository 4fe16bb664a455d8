#include "retrace/obstacles/sighting.hpp"

#include <algorithm>

namespace retrace {

double Sighting::free_beyond(Vec2 point, double top, double half_width) const {
  constexpr double kUnseen = -1e9;
  if (rays.empty()) return kUnseen;
  const Vec2 offset = point - sensor;
  const double range = norm(offset);
  const double turns = (angle_of(offset) - first_bearing) / (2 * kPi);
  const double rays_per_turn = 2 * kPi / bearing_step;
  const auto before = static_cast<std::ptrdiff_t>((turns - std::floor(turns)) * rays_per_turn);
  const auto more = static_cast<std::ptrdiff_t>(half_width / std::max(range, 0.3) / bearing_step);
  const std::ptrdiff_t count = std::ssize(rays);
  const bool is_full_circle = static_cast<double>(count) + 0.5 > rays_per_turn;
  if (!is_full_circle && (before < more || before + more + 1 >= count)) return kUnseen;

  // The lowest beam of a 3D lidar meets something tall well before it meets the ground.
  const double blind_share = sensor_height > 0 ? std::max(1 - 0.7 * top / sensor_height, 0.0) : 1;
  double least = -kUnseen;
  for (std::ptrdiff_t i = before - more; i <= before + more + 1; ++i) {
    const FreeRay& ray = rays[(i + count) % count];
    if (!(ray.far > ray.near) || range < blind_share * ray.near) return kUnseen;
    least = std::min(least, ray.far - range);
  }
  return least;
}

Sighting Sighting::seen_from(const Pose2& T_own_other) const {
  const Vec2 heading = T_own_other.heading();
  Sighting other = *this;
  for (SolidPoint& point : other.points)
    point.position = unrotate(point.position - T_own_other.position, heading);
  other.sensor = unrotate(sensor - T_own_other.position, heading);
  other.first_bearing -= T_own_other.yaw;
  return other;
}

}  // namespace retrace
