#pragma once

#include "retrace/core/observation.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"

namespace retrace::formats {

inline void check_beam_count(std::size_t count) {
  if (count > limits::kLaserBeams) {
    refuse("the scan has more than the limit of {} beams", limits::kLaserBeams);
  }
}

/// Throws InputError where the angles or the range limits cannot be a laser's.
inline void check_scan(const LaserScan& scan) {
  if (scan.ranges.empty()) refuse("the scan has no ranges");
  const double sweep = std::abs(scan.angle_increment) * static_cast<double>(scan.ranges.size() - 1);
  if (!(std::abs(scan.angle_min) <= 4 * kPi && sweep <= 4 * kPi)) {
    refuse("the scan starts at {} and sweeps {:.4g}; angles must be in radians", scan.angle_min,
           sweep);
  }
  if (sweep == 0 && scan.ranges.size() > 1) refuse("the scan's angle_increment is 0");
  constexpr double kFarthest = 1e4;
  if (!(scan.range_min >= 0 && scan.range_min < scan.range_max && scan.range_max <= kFarthest)) {
    refuse("the scan's limits are {} and {}; they must be 0 <= range_min < range_max <= {} m",
           scan.range_min, scan.range_max, kFarthest);
  }
}

}  // namespace retrace::formats
