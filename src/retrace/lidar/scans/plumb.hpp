#pragma once

#include <optional>

#include "retrace/core/points.hpp"

namespace retrace::lidar {

/// Over some hundred metres a route is level on average, which is steadier than an accelerometer.
/// That has the last word where the route plainly is not, as on a long ramp.
inline Point3f likeliest_up(Point3f by_route, const std::optional<Point3f>& by_gravity) {
  constexpr float kGravityError = 0.04F;
  if (!by_gravity) return by_route;
  const bool differs =
      norm(cross(by_route, *by_gravity)) > kGravityError * norm(by_route) * norm(*by_gravity);
  return differs ? *by_gravity : by_route;
}

}  // namespace retrace::lidar
