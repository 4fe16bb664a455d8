#pragma once

#include <span>

#include "retrace/route/path.hpp"

namespace retrace {

/// A place in a curvilinear frame: p along the route, q to the robot's left of it.
struct Place {
  double p = 0;
  double q = 0;

  friend constexpr bool operator==(Place, Place) = default;
};

/// The curvilinear frame of a part of a route with no reversal in it. It goes on straight behind
/// its start, where a robot may stand or back up to. It views the route, which must outlive it.
class Frame {
 public:
  /// `direction` is +1 where the part is driven forwards and -1 in reverse.
  Frame(std::span<const PathPoint> points, double direction)
      : points_(points), direction_(direction) {}

  double start() const { return points_.front().p; }
  double end() const { return points_.back().p; }
  double direction() const { return direction_; }
  Motion driving() const { return direction_ > 0 ? Motion::forward : Motion::reverse; }

  PathPoint at(double p) const;
  /// The route itself between two values of p.
  Path slice(double from, double to) const;
  /// The place of `pose`, looking only between two values of p, so that a route which crosses or
  /// runs beside itself cannot make progress jump.
  Place project(const Pose2& pose, double from, double to) const;

  friend bool operator==(const Frame& a, const Frame& b) {
    return a.points_.data() == b.points_.data() && a.points_.size() == b.points_.size();
  }

 private:
  std::span<const PathPoint> points_;
  double direction_;
};

}  // namespace retrace
