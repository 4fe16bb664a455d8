#include "retrace/reactive/line_steering.hpp"

#include <algorithm>

namespace retrace::reactive {
namespace {

/// The law divides by the square of the speed, so slower robots steer as they would at this one.
constexpr double kSlowestSteered = 0.3;
/// It also divides by the cosine of the angle to a line.
constexpr double kLeastCosine = 0.05;
/// A large error would ask for more sideways speed than there is, and the robot would circle.
constexpr double kSteepestApproachSine = 0.7;

/// A sum of distances to lines, less what it should be, and the gradient of that sum.
struct DistanceError {
  double value = 0;
  Vec2 gradient;
};

std::optional<DistanceError> error_of(BoundingLines lines, const ExploreOptions& options) {
  auto& [left, right] = lines;
  if (left && left->inward().y > -kLeastCosine) left.reset();
  if (right && right->inward().y < kLeastCosine) right.reset();
  if (options.keep == Keep::centre && left && right) {
    return DistanceError{.value = left->distance() - right->distance(),
                         .gradient = left->inward() - right->inward()};
  }
  const std::optional<BoundingLine>& kept = options.keep == Keep::right ? right : left;
  const std::optional<BoundingLine>& other = options.keep == Keep::right ? left : right;
  if (!kept && !other) return std::nullopt;
  const BoundingLine& line = kept ? *kept : *other;
  const double excess = line.distance() - options.side_distance;
  const bool attracts = kept && options.keep != Keep::centre;
  return DistanceError{.value = attracts ? excess : std::min(excess, 0.0),
                       .gradient = line.inward()};
}

}  // namespace

// With g the gradient in the robot's frame, e' = v g.x and e'' = v² curvature g.y.
std::optional<double> linearizing_curvature(const BoundingLines& lines, double speed,
                                            const ExploreOptions& options) {
  const std::optional<DistanceError> error = error_of(lines, options);
  if (!error) return std::nullopt;
  const double v = std::max(speed, kSlowestSteered);
  const double most_pull =
      options.derivative_gain * v * kSteepestApproachSine * norm(error->gradient);
  const double pull = std::clamp(options.proportional_gain * error->value, -most_pull, most_pull);
  return -(options.derivative_gain * v * error->gradient.x + pull) / (v * v * error->gradient.y);
}

}  // namespace retrace::reactive
