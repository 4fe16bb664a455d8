#pragma once

#include <array>
#include <optional>
#include <span>

namespace retrace::reactive {

using QpVector = std::array<double, 3>;

/// Holds where `normal · x <= bound`.
struct HalfSpace {
  QpVector normal{};
  double bound = 0;
};

/// The point nearest to `target` that lies in every half-space, or nothing where there is no such
/// point. Any strictly convex quadratic program in up to three variables can be scaled to this.
///
/// It is the dual active-set method of Goldfarb and Idnani, which ends at the exact optimum after a
/// few passes over the constraints.
std::optional<QpVector> nearest_feasible(const QpVector& target,
                                         std::span<const HalfSpace> constraints);

}  // namespace retrace::reactive
