#pragma once

#include <vector>

#include "retrace/lidar/projection.hpp"
#include "retrace/lidar/swept_area.hpp"
#include "retrace/lidar/voxel_grid.hpp"
#include "retrace/map/submap.hpp"

namespace retrace {

/// One submap, prepared to tell what is new. Points are in its vertex's frame.
class TaughtPlace {
 public:
  TaughtPlace(Submap submap, SweptArea swept, double robot_height, const LidarOptions& options);

  /// For a planar laser's return, by its distance from the submap.
  ReturnLabel label_planar(Point3f point) const;
  /// For a cloud's return, by its height against the terrain. `slack` allows for the error of the
  /// robot's tilt at the return's range, m.
  ReturnLabel label(Point3f point, float slack) const;

  /// The rim of the drops, steep slopes and unseen ground that a detour must keep off.
  const std::vector<Point3f>& rim() const { return rim_; }

 private:
  void find_rim();

  VoxelGrid means_;
  Terrain terrain_;
  SweptArea swept_;
  float robot_height_;
  float step_height_;
  bool growth_is_passable_;
  std::vector<Point3f> rim_;
};

}  // namespace retrace
