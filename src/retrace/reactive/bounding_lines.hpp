#pragma once

#include <optional>
#include <span>

#include "retrace/core/pose2.hpp"

namespace retrace {

/// The line `w · p + 1 = 0` in the robot's frame, with its obstacles on the far side.
struct BoundingLine {
  Vec2 w;

  /// From the robot's origin.
  double distance() const { return 1 / norm(w); }
  /// The unit normal, which points at the robot.
  Vec2 inward() const { return distance() * w; }
};

struct BoundingLines {
  std::optional<BoundingLine> left;
  std::optional<BoundingLine> right;
};

/// The line farthest from the origin that has the whole cluster behind it. `pull` draws `w` to
/// itself: the previous line's `w`, times the share of it to keep, smooths the line over time.
/// Empty for a cluster that is empty or surrounds the origin.
std::optional<BoundingLine> farthest_line(std::span<const Vec2> cluster, Vec2 pull = {});

/// The parallel lines farthest apart that have the origin between them and a cluster behind each.
/// Empty where there are none, or a cluster is empty.
std::optional<BoundingLines> widest_parallel_lines(std::span<const Vec2> left,
                                                   std::span<const Vec2> right);

}  // namespace retrace
