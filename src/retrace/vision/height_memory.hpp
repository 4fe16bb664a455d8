#pragma once

#include <deque>
#include <span>

#include "retrace/core/points.hpp"
#include "retrace/map/submap.hpp"

namespace retrace::vision {

/// The height of a cell, and where its highest points are from above.
struct CellHeight {
  int index = 0;
  float height = 0;
  Vec2 position;
};

/// Of each cell of `grid` that enough of the points fall in. They are in the grid's frame.
std::vector<CellHeight> measure_cells(const HeightPatch& grid, std::span<const Point3f> points);

/// What the sensor saw over the last metres, since the ground that the robot is on is out of view.
class HeightMemory {
 public:
  /// `points` are in the robot's frame after the motion, and may be none.
  void add(const Pose3& motion, std::vector<Point3f> points);

  /// The heights within `reach` of a frame near the robot, each as it was last seen before the
  /// robot passed it. A look back may show whoever walks behind, so it counts only where none came
  /// first.
  HeightPatch patch(const Pose3& T_patch_robot, double reach) const;

 private:
  struct Glimpse {
    Pose3 T_odom_robot;
    std::vector<Point3f> points;
  };

  Pose3 T_odom_robot_;
  std::deque<Glimpse> glimpses_;  ///< Newest first
};

}  // namespace retrace::vision
