#pragma once

#include <map>

#include "retrace/safety/senses/echo_runs.hpp"

namespace retrace::safety {

/// Takes out of laser scans the thin echoes that travel with the sensor: those of a scratch, a hair
/// or a seam between two views. They keep their beam and range while anything real would have left
/// it.
class Seams {
 public:
  explicit Seams(const Mount& mount) : mount_(mount) {}

  /// Makes them NaN, and drops them from `thin`. `moved` is the robot's motion since the last scan.
  void remove(LaserScan& scan, std::vector<ThinEcho>& thin, const Pose2& moved);

 private:
  struct Stay {
    double parallax = 0;  ///< By how much a fixed thing's bearing would have changed, rad
    float range = 0;
    int echoes = 0;
    int misses = 0;  ///< Scans since the last

    bool is_seam() const { return echoes >= 4 && std::abs(parallax) > 0.1; }
  };

  Mount mount_;
  std::map<std::size_t, Stay> stays_;  ///< By beam
};

}  // namespace retrace::safety
