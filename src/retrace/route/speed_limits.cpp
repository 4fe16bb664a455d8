#include "retrace/route/speed_limits.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "retrace/core/error.hpp"

namespace retrace::route {

SpeedLimits::SpeedLimits(std::span<const Waypoint> waypoints, const Route& route) {
  for (std::size_t i = 0; i < waypoints.size(); ++i) {
    const std::optional<double> limit = waypoints[i].speed_limit;
    if (!limit) continue;
    if (!(*limit > 0)) {
      throw InputError(
          fmt::format("pose {} has a speed limit of {}; it must be above 0", i + 1, *limit));
    }
    const double to = route.p_of_waypoint(std::min(i + 1, waypoints.size() - 1));
    if (i > 0 && waypoints[i - 1].speed_limit == limit) {
      stretches_.back().to = to;
    } else {
      stretches_.push_back({.from = route.p_of_waypoint(i), .to = to, .speed = *limit});
    }
  }
}

double SpeedLimits::at(double p, double most, double braking, double delay) const {
  const double reach = most * delay + square(most) / (2 * braking);
  auto stretch = std::partition_point(stretches_.begin(), stretches_.end(),
                                      [p](const Stretch& passed) { return passed.to < p; });
  double speed = most;
  for (; stretch != stretches_.end() && stretch->from < p + reach; ++stretch) {
    const double room = std::max(stretch->from - p - most * delay, 0.0);
    speed = std::min(speed, std::sqrt(square(stretch->speed) + 2 * braking * room));
  }
  return speed;
}

}  // namespace retrace::route
