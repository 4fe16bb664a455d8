#pragma once

#include <vector>

#include "retrace/lidar/scans/surface_map.hpp"
#include "retrace/lidar/terrain/projection.hpp"
#include "retrace/map/submap.hpp"
#include "retrace/map/swept_area.hpp"

namespace retrace::lidar {

/// A planar submap, prepared to tell what is new.
class TaughtOutline {
 public:
  TaughtOutline(const Submap& submap, map::SweptArea swept);

  std::vector<ReturnLabel> label(const Returns& returns, const Pose3& T_vertex_robot,
                                 const Footprint& body);

 private:
  // Points are in the vertex's frame.
  Finding by_distance(Point3f point) const;
  Finding among_growth(Point3f point) const;
  bool is_near_growth(Point3f point) const;
  bool is_on_taught_surface(Point3f point);

  SurfaceMap surfaces_;
  map::SweptArea swept_;
  HeightPatch slope_marks_;
  VoxelGrid growth_;  ///< The taught points that the robot went right through
};

}  // namespace retrace::lidar
