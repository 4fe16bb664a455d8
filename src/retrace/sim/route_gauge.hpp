#pragma once

#include <vector>

#include "retrace/route/waypoint.hpp"

namespace retrace::sim {

struct Placement {
  double progress = 0;       ///< Along the route, m
  double lateral_error = 0;  ///< To the left of the route's yaw, m
  double heading_error = 0;  ///< rad
};

/// Measures a moving robot against its route. It shares no code with the navigator's own frame, so
/// that a fault there cannot hide itself. The route must outlive it.
class RouteGauge {
 public:
  explicit RouteGauge(const std::vector<Waypoint>& route);

  /// Looks only near the last placement, since a route may pass one place many times.
  Placement place(const Pose2& pose, double speed);

 private:
  const std::vector<Waypoint>& route_;
  std::vector<double> lengths_;
  double progress_ = 0;
  double direction_ = 0;
};

}  // namespace retrace::sim
