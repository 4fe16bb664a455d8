#pragma once

#include <span>
#include <vector>

#include "retrace/route/path.hpp"

namespace retrace {

/// The first leg of a path, measured by its own extent s: metres driven, or radians turned on the
/// spot. A controller sees no further, so no look-ahead passes a cusp.
class Track {
 public:
  /// The path must not be empty.
  explicit Track(std::span<const PathPoint> path);

  Motion motion() const { return points_.back().motion; }
  double length() const { return s_.back(); }
  const PathPoint& end() const { return points_.back(); }

  /// Clamps `s` to the track.
  PathPoint at(double s) const;
  /// The s of the place nearest to `pose`, looking only between two values. It is negative behind
  /// the start, and above the length beyond the end.
  double project(const Pose2& pose, double from, double to) const;

 private:
  std::size_t step_at(double s) const;
  double overshoot(const Pose2& pose, const PathPoint& point) const;

  Path points_;
  std::vector<double> s_;
};

}  // namespace retrace
