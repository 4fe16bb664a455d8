#pragma once

#include "retrace/route/fit/knots.hpp"
#include "retrace/route/fit/spline.hpp"

namespace retrace::route {

struct CurveGoals {
  double tolerance = 0;
  double radius = 0;           ///< Turns are widened to this where the tolerance allows
  double least_smoothing = 0;  ///< What the points' noise calls for, m
};

/// One smooth curve from the first of two or more knots to the last, within the tolerance.
class FittedCurve {
 public:
  FittedCurve(std::span<const FitKnot> knots, const CurveGoals& goals);

  double deviation() const;
  /// The inner knots at which the curve turns more tightly than `radius`, one for each turn.
  std::vector<std::size_t> corners(double radius) const;
  void append_to(std::vector<Waypoint>& route, bool in_reverse) const;

 private:
  void lay_nodes();
  void widen_turns();
  void enforce_tolerance();

  double turn_at(std::size_t node) const;
  bool is_tighter(std::size_t node, double radius) const;
  std::vector<double> deviations() const;

  std::span<const FitKnot> knots_;
  CurveGoals goals_;
  std::vector<std::size_t> node_of_knot_;
  std::vector<Waypoint> straight_;  ///< For each node, its place on the lines between the knots
  std::vector<SplineNode> nodes_;
  std::vector<Vec2> curve_;
};

}  // namespace retrace::route
