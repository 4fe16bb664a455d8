#include "retrace/sim/terrain.hpp"

#include <algorithm>
#include <array>

namespace retrace::sim {
namespace {

/// Waves of unrelated lengths and directions, so that no two places look alike. Their RMS is 1.
double bumps_at(Vec2 point) {
  constexpr std::array<Vec2, 6> kWaves{
      {{0.61, 0.23}, {-0.37, 0.79}, {1.07, -0.53}, {0.29, 1.39}, {-1.63, -0.71}, {1.31, 1.73}}};
  double sum = 0;
  for (const Vec2 wave : kWaves) sum += std::sin(dot(wave, point) + 10 * wave.x);
  return sum / std::sqrt(static_cast<double>(kWaves.size()) / 2);
}

double height_of(const Hill& hill, Vec2 point) {
  const Vec2 offset = point - hill.centre.position;
  if (norm(offset) > 4 * std::max(hill.radii.x, hill.radii.y)) return 0;
  const Vec2 local = unrotate(offset, hill.centre.heading());
  const double reach = square(local.x / hill.radii.x) + square(local.y / hill.radii.y);
  return hill.height * std::exp(-std::pow(reach, hill.sharpness));
}

}  // namespace

double Terrain::height_at(Vec2 point) const {
  double height = roughness == 0 ? 0 : roughness * bumps_at(point);
  for (const Hill& hill : hills) height += height_of(hill, point);
  for (const Hill& hill : earthworks) height += height_of(hill, point);
  for (const Ramp& ramp : ramps) {
    constexpr double kBankWidth = 0.5;
    const auto [along, aside] = ramp.foot.inverse() * point;
    const double risen = std::min(along, 2 * ramp.length + ramp.top - along) / ramp.length;
    const double within = 1 - (std::abs(aside) - ramp.width / 2) / kBankWidth;
    height += ramp.height * std::clamp(risen, 0.0, 1.0) * std::clamp(within, 0.0, 1.0);
  }
  return height;
}

Pose3 Terrain::rest(const Footprint& footprint, const Pose2& pose) const {
  if (is_flat()) return Pose3::from_planar(pose);
  const Vec2 low = footprint.is_point() ? Vec2{-0.1, -0.1} : footprint.low();
  const Vec2 high = footprint.is_point() ? Vec2{0.1, 0.1} : footprint.high();
  const double front_left = height_at(pose * high);
  const double front_right = height_at(pose * Vec2{high.x, low.y});
  const double rear_left = height_at(pose * Vec2{low.x, high.y});
  const double rear_right = height_at(pose * low);

  const Vec2 slope{(front_left + front_right - rear_left - rear_right) / (2 * (high.x - low.x)),
                   (front_left + rear_left - front_right - rear_right) / (2 * (high.y - low.y))};
  const double middle = (front_left + front_right + rear_left + rear_right) / 4;
  const double pitch = -std::atan(slope.x);
  return Pose3::from_euler(
      {pose.position.x, pose.position.y, middle - dot(slope, lerp(low, high, 0.5))},
      {std::atan(slope.y * std::cos(pitch)), pitch, pose.yaw});
}

}  // namespace retrace::sim
