#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "retrace/obstacles/sighting.hpp"

namespace retrace::testing {

using Wall = std::pair<Vec2, Vec2>;

/// An exact scan of 20 m from the origin.
inline Sighting scan_of(const std::vector<Wall>& walls, double first_bearing = -kPi,
                        double field_of_view = 2 * kPi) {
  constexpr int kBeams = 360;
  constexpr double kReach = 20;
  Sighting sighting{.first_bearing = first_bearing, .bearing_step = field_of_view / kBeams};
  for (int i = 0; i < kBeams; ++i) {
    const Vec2 ray = unit_vector(first_bearing + i * sighting.bearing_step);
    double range = kReach;
    for (const auto& [a, b] : walls) {
      const double along = cross(a, b - a) / cross(ray, b - a);
      const double share = cross(a, ray) / cross(ray, b - a);
      if (along > 0 && share >= 0 && share <= 1) range = std::min(range, along);
    }
    sighting.rays.push_back({.far = static_cast<float>(range)});
    if (range < kReach) sighting.points.push_back({.position = range * ray});
  }
  return sighting;
}

inline Wall wall_along(double y) { return {{-50, y}, {50, y}}; }
inline Wall wall_across(double x) { return {{x, -50}, {x, 50}}; }

}  // namespace retrace::testing
