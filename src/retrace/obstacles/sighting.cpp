#include "retrace/obstacles/sighting.hpp"

#include <algorithm>

namespace retrace {
namespace {

constexpr double kUnseen = -1e9;
constexpr double kUnderSensor = kUnseen / 2;

template <typename View>
double free_in(const View& view, const SolidPoint& point, double half_width) {
  const std::vector<FreeRay>& rays = view.rays;
  if (rays.empty()) return kUnseen;
  const Vec2 offset = point.position - view.sensor;
  const double range = norm(offset);
  const double turns = (angle_of(offset) - view.first_bearing) / (2 * kPi);
  const double rays_per_turn = 2 * kPi / view.bearing_step;
  const auto before = static_cast<std::ptrdiff_t>((turns - std::floor(turns)) * rays_per_turn);
  const auto more =
      static_cast<std::ptrdiff_t>(half_width / std::max(range, 0.3) / view.bearing_step);
  const std::ptrdiff_t count = std::ssize(rays);
  const bool is_full_circle = static_cast<double>(count) + 0.5 > rays_per_turn;
  if (!is_full_circle && (before < more || before + more + 1 >= count)) return kUnseen;

  // The lowest beam of a 3D lidar meets something tall well before it meets the ground.
  const double blind_share =
      view.sensor_height > 0 ? std::max(1 - 0.7 * point.top / view.sensor_height, 0.0) : 1;
  double least = -kUnseen;
  for (std::ptrdiff_t i = before - more; i <= before + more + 1; ++i) {
    const FreeRay& ray = rays[(i + count) % count];
    if (!(ray.far > ray.near)) return kUnseen;
    if (range < blind_share * ray.near) return kUnderSensor;
    least = std::min(least, ray.far - range);
  }
  return least;
}

}  // namespace

double Sighting::free_beyond(const SolidPoint& point, double half_width) const {
  double most = point.layer == 0 ? free_in(*this, point, half_width) : kUnseen;
  for (const FreeView& view : further) {
    if (view.layer == point.layer) most = std::max(most, free_in(view, point, half_width));
  }
  return most;
}

bool Sighting::watches(const SolidPoint& point) const { return free_beyond(point) > kUnderSensor; }

bool Sighting::is_under_sensor(const SolidPoint& point) const {
  return free_beyond(point) == kUnderSensor;
}

void Sighting::join(Sighting other, std::uint8_t layer) {
  for (SolidPoint& point : other.points) point.layer = layer;
  points.insert(points.end(), other.points.begin(), other.points.end());
  further.push_back({.layer = layer,
                     .sensor = other.sensor,
                     .sensor_height = other.sensor_height,
                     .rays = std::move(other.rays),
                     .first_bearing = other.first_bearing,
                     .bearing_step = other.bearing_step});
}

Sighting Sighting::seen_from(const Pose2& T_own_other) const {
  const Vec2 heading = T_own_other.heading();
  Sighting other = *this;
  for (SolidPoint& point : other.points)
    point.position = unrotate(point.position - T_own_other.position, heading);
  other.sensor = unrotate(sensor - T_own_other.position, heading);
  other.first_bearing -= T_own_other.yaw;
  for (FreeView& view : other.further) {
    view.sensor = unrotate(view.sensor - T_own_other.position, heading);
    view.first_bearing -= T_own_other.yaw;
  }
  return other;
}

}  // namespace retrace
