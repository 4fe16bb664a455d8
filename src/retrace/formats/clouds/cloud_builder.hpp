#pragma once

#include <vector>

#include "retrace/core/observation.hpp"
#include "retrace/formats/notify.hpp"

namespace retrace::formats {

/// Collects a sweep's points, leaving out those that mark no return: NaN, infinite or all zero.
class CloudBuilder {
 public:
  /// Throws InputError beyond the limit of points.
  static void check_count(std::size_t count);
  void reserve(std::size_t more);

  /// Returns whether the point was kept.
  bool add(Point3f point) {
    const float size = std::abs(point.x) + std::abs(point.y) + std::abs(point.z);
    if (!(size > 0 && std::isfinite(size))) return false;
    cloud_.points.push_back(point);
    return true;
  }
  /// `time` may be in any unit from seconds to nanoseconds, and on any clock.
  void add(Point3f point, double time) {
    if (add(point)) raw_times_.push_back(time);
  }

  /// Gives the points their times in seconds after `stamp`, the time of the sweep, or no times
  /// where they are missing, all equal or senseless.
  PointCloud finish(double stamp) &&;

 private:
  PointCloud cloud_;
  std::vector<double> raw_times_;
};

/// Says, once, that clouds come without usable point times.
class PointTimeWarning {
 public:
  void check(const Observation& observation, const Notify& notify);

 private:
  bool given_ = false;
};

}  // namespace retrace::formats
