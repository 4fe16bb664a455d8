#include "retrace/route/fit/fit.hpp"

#include <algorithm>

#include "retrace/route/fit/curve.hpp"

namespace retrace::route {
namespace {

constexpr double kComfortableRadius = 0.5;
/// Any tighter, and a differential drive does better to stop and turn.
constexpr double kTightestRadius = 0.2;
/// A turn this tight is the points doubling back.
constexpr double kCuspRadius = 0.05;

double median_of(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

struct Scatter {
  double noise = 0;
  double spacing = 0;
};

Scatter scatter_of(std::span<const Waypoint> points) {
  std::vector<Vec2> p;
  for (const Waypoint& point : points) {
    if (p.empty() || p.back() != point.pose.position) p.push_back(point.pose.position);
  }
  constexpr std::size_t kEnoughPoints = 30;
  if (p.size() < kEnoughPoints) return {};
  // A fourth difference cancels the curve itself, and multiplies the noise's variance by 70.
  std::vector<double> offsets;
  std::vector<double> steps;
  for (std::size_t i = 2; i + 2 < p.size(); ++i) {
    const auto from_middle = [&](std::size_t j) { return p[j] - p[i]; };
    const Vec2 difference =
        from_middle(i - 2) + from_middle(i + 2) - 4 * (from_middle(i - 1) + from_middle(i + 1));
    offsets.push_back(std::abs(cross(unit_vector(angle_of(p[i + 2] - p[i - 2])), difference)));
    steps.push_back(distance(p[i], p[i + 1]));
  }
  constexpr double kWidestSpacing = 2;
  constexpr double kMedianOfNormal = 0.6745;
  const double spacing = median_of(std::move(steps));
  if (spacing > kWidestSpacing) return {};
  return {.noise = median_of(std::move(offsets)) / kMedianOfNormal / std::sqrt(70),
          .spacing = spacing};
}

/// The smoothing length that brings the noise in curvature down to about 0.03 / m.
double smoothing_for(Scatter scatter) {
  constexpr double kLeastSmoothing = 0.12;
  return std::max(kLeastSmoothing, std::pow(16 * scatter.noise * std::sqrt(scatter.spacing), 0.4));
}

bool moves_against_yaw(std::span<const FitKnot> knots) {
  double advance = 0;
  for (std::size_t i = 1; i < knots.size(); ++i) {
    advance += dot(knots[i].position() - knots[i - 1].position(), knots[i].point.pose.heading());
  }
  return advance < 0;
}

void append_leg(const FittedCurve& curve, bool in_reverse, Fit& fit) {
  const std::size_t joint = fit.waypoints.size();
  curve.append_to(fit.waypoints, in_reverse);
  fit.deviation = std::max(fit.deviation, curve.deviation());
  if (joint == 0) return;
  // At a reversal the legs' headings nearly agree, and the rest is the fit's own error.
  constexpr double kLeastSpotTurn = 0.35;
  double& before = fit.waypoints[joint - 1].pose.yaw;
  double& after = fit.waypoints[joint].pose.yaw;
  if (const double turn = wrap_angle(after - before); std::abs(turn) < kLeastSpotTurn) {
    before = after = wrap_angle(before + turn / 2);
  } else {
    ++fit.spot_turns;
  }
}

/// Fits one curve, or where that has corners, one between each pair of them.
void append_fitted(std::span<const FitKnot> knots, const CurveGoals& goals,
                   const FitOptions& options, int splits_left, Fit& fit) {
  const FittedCurve curve(knots, goals);
  std::vector<std::size_t> ends;
  if (splits_left > 0)
    ends = curve.corners(options.least_radius > 0 ? kCuspRadius : kTightestRadius);
  if (ends.empty()) return append_leg(curve, options.has_yaw && moves_against_yaw(knots), fit);
  ends.push_back(knots.size() - 1);
  std::size_t first = 0;
  for (const std::size_t last : ends) {
    append_fitted(knots.subspan(first, last - first + 1), goals, options, splits_left - 1, fit);
    first = last;
  }
}

}  // namespace

double noise_of(std::span<const Waypoint> points) { return scatter_of(points).noise; }

double usual_tolerance(std::span<const Waypoint> points, double least_radius) {
  constexpr double kMostForNoise = 1.5;
  return std::min(kMostFitTolerance, std::max({FitOptions().tolerance, 0.65 * least_radius,
                                               std::min(7 * noise_of(points), kMostForNoise)}));
}

Fit fit_route(std::span<const Waypoint> points, const FitOptions& options) {
  Fit fit;
  if (points.empty()) return fit;
  const Scatter scatter = scatter_of(points);
  const std::vector<FitKnot> knots = merge_into_knots(points, scatter.noise, options.tolerance);
  if (knots.size() == 1) {
    fit.waypoints = {knots[0].point};
    if (!options.has_yaw) fit.waypoints[0].pose.yaw = 0;
    for (const Waypoint& point : points) {
      fit.deviation = std::max(fit.deviation, distance(point.pose.position, knots[0].position()));
    }
    return fit;
  }
  constexpr double kSteeringReserve = 1.1;
  constexpr int kMostSplits = 8;
  const CurveGoals goals{
      .tolerance = options.tolerance,
      .radius = std::max(kComfortableRadius, kSteeringReserve * options.least_radius),
      .least_smoothing = smoothing_for(scatter)};
  append_fitted(knots, goals, options, kMostSplits, fit);
  return fit;
}

}  // namespace retrace::route
