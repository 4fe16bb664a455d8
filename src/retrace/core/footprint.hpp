#pragma once

#include <vector>

#include "retrace/core/pose2.hpp"

namespace retrace {

/// The robot's outline from above, in its own frame: a simple polygon, convex or not.
class Footprint {
 public:
  /// A point robot.
  Footprint() = default;
  /// Corners in either order. Throws InputError unless they are a simple polygon with an area.
  explicit Footprint(std::vector<Vec2> corners);
  /// `rear` and `front` are x coordinates, so `rear` is usually negative.
  static Footprint box(double rear, double front, double half_width);

  bool is_point() const { return corners_.empty(); }
  /// Counter-clockwise; empty for a point.
  const std::vector<Vec2>& corners() const { return corners_; }
  /// The distance from the origin to the farthest corner.
  double radius() const { return radius_; }
  /// Corners of the bounding box.
  Vec2 low() const { return low_; }
  Vec2 high() const { return high_; }

  struct Separation {
    double distance = 0;  ///< Negative inside the outline
    Vec2 outward;         ///< The unit gradient of the distance
  };
  /// How far a point in the robot's frame is from the outline.
  Separation separation(Vec2 point) const;
  double distance_to(Vec2 point) const;
  bool contains(Vec2 point) const { return distance_to(point) <= 0; }

 private:
  std::vector<Vec2> corners_;
  Vec2 low_;
  Vec2 high_;
  double radius_ = 0;
  bool fills_box_ = true;  ///< Most robots are rectangles, whose distance is far cheaper
};

inline double Footprint::distance_to(Vec2 point) const {
  if (!fills_box_) return separation(point).distance;
  const auto larger = [](double a, double b) { return a > b ? a : b; };
  const double dx = larger(low_.x - point.x, point.x - high_.x);
  const double dy = larger(low_.y - point.y, point.y - high_.y);
  return dx > 0 && dy > 0 ? std::sqrt(dx * dx + dy * dy) : larger(dx, dy);
}

}  // namespace retrace
