#pragma once

#include <optional>

#include "retrace/reactive/bounding_lines.hpp"
#include "retrace/reactive/explore_options.hpp"

namespace retrace::reactive {

/// The curvature, not yet limited, that makes the error in distance from the lines obey
/// `e'' + kd e' + kp e = 0`. A car steers by `atan(wheelbase * curvature)`.
///
/// With one line of the two, the centre is anywhere at least `side_distance` from it. Empty where
/// no line that matters lies on its own side of the robot, so that the law is undefined.
std::optional<double> linearizing_curvature(const BoundingLines& lines, double speed,
                                            const ExploreOptions& options);

}  // namespace retrace::reactive
