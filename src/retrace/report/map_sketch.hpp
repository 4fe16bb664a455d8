#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "retrace/core/observation.hpp"

namespace retrace::report {

/// Gathers any number of lidar points into a bounded set of dots seen from above.
class MapSketch {
 public:
  void add(Vec2 point);
  /// Adds a planar scan whole, and of a cloud whatever stands upright.
  void add(const Observation& observation, const Pose3& T_map_lidar);
  /// Adds the places where `points` stand one above another, and so leaves out the ground.
  void add_upright(const std::vector<Point3f>& points, const Pose3& T_map_points);

  /// In an order that depends only on the points.
  std::vector<Vec2> dots() const;

 private:
  double cell_ = 0.05;
  std::unordered_map<std::uint64_t, Vec2> dots_;
};

}  // namespace retrace::report
