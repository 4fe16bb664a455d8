#include "retrace/reactive/bounding_lines.hpp"

#include <vector>

#include "retrace/reactive/small_qp.hpp"

namespace retrace {

std::optional<BoundingLine> farthest_line(std::span<const Vec2> cluster, Vec2 pull) {
  if (cluster.empty()) return std::nullopt;
  std::vector<reactive::HalfSpace> constraints;
  constraints.reserve(cluster.size());
  for (const Vec2 p : cluster) constraints.push_back({.normal = {p.x, p.y, 0}, .bound = -1});
  const std::optional<reactive::QpVector> w =
      reactive::nearest_feasible({pull.x, pull.y, 0}, constraints);
  if (!w) return std::nullopt;
  return BoundingLine{{(*w)[0], (*w)[1]}};
}

// The lines are w · p + b = -1 on the left and +1 on the right. The objective |w|² is made strictly
// convex by adding (b / kOffsetScale)², so the third variable is b / kOffsetScale.
std::optional<BoundingLines> widest_parallel_lines(std::span<const Vec2> left,
                                                   std::span<const Vec2> right) {
  constexpr double kOffsetScale = 1000;
  constexpr double kMostOffset = 0.99;
  if (left.empty() || right.empty()) return std::nullopt;
  std::vector<reactive::HalfSpace> constraints;
  constraints.reserve(left.size() + right.size() + 2);
  for (const Vec2 p : left)
    constraints.push_back({.normal = {p.x, p.y, kOffsetScale}, .bound = -1});
  for (const Vec2 p : right) {
    constraints.push_back({.normal = {-p.x, -p.y, -kOffsetScale}, .bound = -1});
  }
  for (const double side : {-1.0, 1.0}) {
    constraints.push_back({.normal = {0, 0, side * kOffsetScale}, .bound = kMostOffset});
  }
  const std::optional<reactive::QpVector> x = reactive::nearest_feasible({}, constraints);
  if (!x) return std::nullopt;
  const Vec2 w{(*x)[0], (*x)[1]};
  const double b = kOffsetScale * (*x)[2];
  return BoundingLines{.left = BoundingLine{(1 / (b + 1)) * w},
                       .right = BoundingLine{(1 / (b - 1)) * w}};
}

}  // namespace retrace
