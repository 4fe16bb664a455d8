#pragma once

#include <vector>

#include "retrace/core/footprint.hpp"

namespace retrace::sim {

/// A disc, a filled polygon or a wall of no thickness, seen from above.
struct Shape {
  enum class Kind { disc, polygon, wall };

  Kind kind = Kind::disc;
  std::vector<Vec2> points;  ///< A disc's centre, or the corners
  double radius = 0;         ///< Of a disc

  /// Calls `visit(a, b)` for each straight edge.
  template <typename Visit>
  void for_each_edge(const Visit& visit) const {
    for (std::size_t i = 1; i < points.size(); ++i) visit(points[i - 1], points[i]);
    if (kind == Kind::polygon) visit(points.back(), points.front());
  }

  Disc bounds() const;
  /// Zero inside.
  double distance_to(Vec2 point) const;
  /// Points round the outline, at most `spacing` apart.
  std::vector<Vec2> outline(double spacing) const;
};

Shape disc(Vec2 centre, double radius);
/// `size` is the length along the yaw, and the width.
Shape box(const Pose2& centre, Vec2 size);
Shape polygon(std::vector<Vec2> corners);
Shape wall(std::vector<Vec2> points);

Shape operator*(const Pose2& T_a_b, Shape shape);

/// The exact gap between a shape and a robot at `T_world_robot`; zero where they touch or overlap.
double gap_between(const Shape& shape, const Footprint& footprint, const Pose2& T_world_robot);

}  // namespace retrace::sim
