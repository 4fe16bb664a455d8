#pragma once

#include <vector>

#include "retrace/safety/senses/mount.hpp"

namespace retrace::safety {

/// A cheap laser misses echoes, and reports those beams as free. One that passes through something
/// which three scans in a row have shown says nothing, until it has done so for three scans.
class Dropouts {
 public:
  explicit Dropouts(const Mount& mount) : mount_(mount) {}

  /// `moved` is the robot's motion since the last scan.
  void withhold(LaserScan& scan, const Pose2& moved);

 private:
  struct Echo {
    Vec2 position;      ///< In the robot's frame at the last scan
    int sightings = 0;  ///< In a row
    int misses = 0;
  };

  Mount mount_;
  std::vector<Echo> echoes_;
  std::vector<Vec2> directions_;  ///< Of the beams
  double angle_min_ = 0;
};

}  // namespace retrace::safety
