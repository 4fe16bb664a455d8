#pragma once

#include <vector>

#include "retrace/lidar/terrain/projection.hpp"
#include "retrace/map/submap.hpp"
#include "retrace/map/swept_area.hpp"

namespace retrace::lidar {

/// A 3D submap's terrain, prepared to tell what is new. Points are in its vertex's frame.
class TaughtTerrain {
 public:
  TaughtTerrain(Terrain terrain, map::SweptArea swept, double robot_height,
                const LidarOptions& options);

  /// Judges a return by its height against the terrain. `slack` allows for the error of the
  /// robot's tilt at the return's range, m.
  ReturnLabel label(Point3f point, float slack) const;

  /// The rim of the drops, steep slopes and unseen ground that a detour must keep off.
  const std::vector<Point3f>& rim() const { return rim_; }
  const Terrain& terrain() const { return terrain_; }

 private:
  void find_rim();

  Terrain terrain_;
  map::SweptArea swept_;
  float robot_height_;
  float step_height_;
  bool growth_is_passable_;
  std::vector<Point3f> rim_;
};

}  // namespace retrace::lidar
