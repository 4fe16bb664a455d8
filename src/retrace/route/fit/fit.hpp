#pragma once

#include <span>
#include <vector>

#include "retrace/route/waypoint.hpp"

// Makes a drivable route of points that are sparse or noisy.

namespace retrace::route {

inline constexpr double kLeastFitTolerance = 0.01;
inline constexpr double kMostFitTolerance = 20;

struct FitOptions {
  double tolerance = 0.25;  ///< m
  double least_radius = 0;  ///< Zero for a robot that can turn on the spot
  bool has_yaw = false;     ///< The points' yaw says which legs are driven in reverse
};

struct Fit {
  std::vector<Waypoint> waypoints;
  /// The most that a point lies from the curve, or the curve from the lines between the points.
  /// It is within the tolerance.
  double deviation = 0;
  int spot_turns = 0;
};

/// A curve that keeps close to the points where they are already smooth, and uses the tolerance
/// where they are not. A corner that cannot be rounded becomes a turn on the spot. A car gets one
/// only where the points double back without reversing; its other turns may be too tight.
Fit fit_route(std::span<const Waypoint> points, const FitOptions& options);

/// The standard deviation of the points' sideways scatter. Zero where they are too few or too far
/// apart to tell scatter from corners.
double noise_of(std::span<const Waypoint> points);

/// Enough for the points' noise, and for a car to round a right angle.
double usual_tolerance(std::span<const Waypoint> points, double least_radius);

}  // namespace retrace::route
