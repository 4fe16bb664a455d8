#pragma once

#include <algorithm>
#include <cmath>

#include "retrace/route/frame.hpp"

namespace retrace {

struct Interval {
  double least = 0;
  double most = 0;
};

/// Length in curvilinear space, weighted by `1 + alpha·q²`.
class LateralCost {
 public:
  explicit LateralCost(double alpha) : alpha_(alpha) {}

  /// The integral along a straight edge.
  double edge(Place a, Place b) const {
    return (1 + alpha_ / 3 * (a.q * a.q + a.q * b.q + b.q * b.q)) *
           std::sqrt(square(b.p - a.p) + square(b.q - a.q));
  }

  /// G(q): what it costs at least, beyond the progress made, to get from the route to `q`. With
  /// n = 1 + alpha·q², it follows from `n·hypot(dp, dq) >= |dp| + sqrt(n² - 1)·|dq|`.
  double potential(double q) const {
    if (alpha_ <= 0) return 0;
    const double base = 2 + alpha_ * q * q;
    return std::copysign((base * std::sqrt(base) - kRootEight) / (3 * std::sqrt(alpha_)), q);
  }

  /// A consistent lower bound on the cost of every path between two places. The straight edge is
  /// none: a curve that hugs the route is cheaper.
  double heuristic(Place a, Place b) const {
    const double dp = std::abs(b.p - a.p);
    return std::max(dp + std::abs(potential(b.q) - potential(a.q)),
                    std::sqrt(square(dp) + square(b.q - a.q)));
  }

  /// The values of q through which a path from `a` to `b` can cost less than `cost`.
  Interval informed_band(Place a, Place b, double cost) const {
    const double dp = std::abs(b.p - a.p);
    const double half = std::sqrt(std::max(square(cost) - square(dp), 0.0)) / 2;
    const Interval ellipse{(a.q + b.q) / 2 - half, (a.q + b.q) / 2 + half};
    if (alpha_ <= 0) return ellipse;
    const double ends = potential(a.q) + potential(b.q);
    return {std::max(ellipse.least, offset_with((ends - (cost - dp)) / 2)),
            std::min(ellipse.most, offset_with((ends + (cost - dp)) / 2))};
  }

 private:
  static constexpr double kRootEight = 2 * std::numbers::sqrt2;

  /// The inverse of `potential`.
  double offset_with(double value) const {
    const double base = square(std::cbrt(3 * std::sqrt(alpha_) * std::abs(value) + kRootEight));
    return std::copysign(std::sqrt(std::max(base - 2, 0.0) / alpha_), value);
  }

  double alpha_;
};

}  // namespace retrace
