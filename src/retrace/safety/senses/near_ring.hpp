#pragma once

#include <vector>

#include "retrace/safety/senses/coverage.hpp"

namespace retrace::safety {

/// Keeps track of what has come nearer to a laser than its least range, where that reaches beyond
/// the body. Some lasers say "too close" for it, and others that the beam is free.
class NearRing {
 public:
  NearRing(const Mount& mount, Footprint body) : mount_(mount), body_(std::move(body)) {}

  /// Makes too close the free beams that something was last seen to enter. `moved` is the robot's
  /// motion since the last scan.
  void mark(LaserScan& scan, const Pose2& moved);
  /// Solid points for the beams that are too close, in the robot's frame. Before and behind the
  /// robot they are as near as they could be, and beside it as far.
  std::vector<Vec2> solids(const LaserScan& scan, const Coverage& coverage) const;

 private:
  bool reaches_out(double bearing, double range) const {
    return !is_on_body(mount_.point_at(bearing, range), body_);
  }
  void find_entries(const LaserScan& scan);
  void find_exits(const LaserScan& scan);

  Mount mount_;
  Footprint body_;
  std::vector<Vec2> inside_;  ///< In the robot's frame
  std::vector<float> last_;   ///< Ranges
  std::vector<float> before_last_;
};

}  // namespace retrace::safety
