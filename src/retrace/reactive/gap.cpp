#include "retrace/reactive/gap.hpp"

namespace retrace {

std::optional<Gap> widest_gap(const Sighting& sighting, double safe_range) {
  constexpr double kLongestDropout = 0.05;  // rad
  const double step = sighting.bearing_step;
  const std::size_t count = sighting.rays.size();
  if (count == 0 || !(step > 0)) return std::nullopt;

  // A full circle may have its seam in front, so the rays are taken from the robot's right onwards.
  const double turns = (-kPi / 2 - sighting.first_bearing) / (2 * kPi);
  const double to_right = 2 * kPi * (turns - std::floor(turns));
  auto i = static_cast<std::size_t>(std::ceil(to_right / step - 1e-6));

  std::optional<Gap> best;
  double best_weight = 0;
  Gap run;
  double weight = 0;
  for (std::size_t visited = 0; visited < count; ++visited, ++i) {
    if (i >= count) i = 0;
    double bearing = static_cast<double>(i) * step - to_right - kPi / 2;
    if (bearing < -kPi / 2 - 1e-6) bearing += 2 * kPi;
    if (bearing > kPi / 2 + 1e-6) break;
    const FreeRay& ray = sighting.rays[i];
    if (ray.far <= ray.near) continue;
    if (ray.far <= safe_range) {
      weight = 0;
      continue;
    }
    if (bearing - run.left > step + kLongestDropout) weight = 0;
    if (weight == 0) run.right = bearing;
    run.left = bearing;
    weight += ray.far * step;
    if (weight > best_weight) {
      best_weight = weight;
      best = run;
    }
  }
  return best;
}

Clusters clusters_beside(const Sighting& sighting, double heading, double inner, double outer) {
  const Vec2 along = unit_vector(heading);
  const Vec2 from = unit_vector(inner);
  const Vec2 to = unit_vector(outer);
  Clusters clusters;
  clusters.left.reserve(sighting.points.size() / 2);
  clusters.right.reserve(sighting.points.size() / 2);
  for (const SolidPoint& point : sighting.points) {
    const Vec2 seen = unrotate(point.position - sighting.sensor, along);
    const Vec2 folded{seen.x, std::abs(seen.y)};
    if (cross(from, folded) < 0 || cross(folded, to) < 0) continue;
    (seen.y > 0 ? clusters.left : clusters.right).push_back(point.position);
  }
  return clusters;
}

}  // namespace retrace
