#pragma once

#include <span>
#include <vector>

#include "retrace/route/route.hpp"

namespace retrace::route {

/// The speed limits of a route's waypoints, each of which holds up to the next waypoint.
class SpeedLimits {
 public:
  /// `route` was made from `waypoints`. Throws InputError for a limit that is not above zero.
  SpeedLimits(std::span<const Waypoint> waypoints, const Route& route);

  /// The speed at `p`, up to `most`, that keeps every limit ahead for a robot that brakes at
  /// `braking` after a `delay`.
  double at(double p, double most, double braking, double delay) const;

 private:
  struct Stretch {
    double from = 0;
    double to = 0;
    double speed = 0;
  };

  std::vector<Stretch> stretches_;
};

}  // namespace retrace::route
