#pragma once

#include <span>
#include <vector>

#include "retrace/lidar/scans/surface_map.hpp"

// Shapes among points seen from above, whether of a scan or of a submap.

namespace retrace::lidar {

/// The unbroken straight line that a voxel lies on.
struct Straight {
  Vec2 normal;
  float length = 0;

  /// Longer than a car, or a few boxes in a row.
  bool is_wall() const { return length >= 4.5F; }
  /// Longer than a pallet, and so perhaps a wall of which only a part was seen.
  bool may_be_wall() const { return length >= 2.2F; }
};

/// For each voxel of a planar map.
std::vector<Straight> find_straights(SurfaceMap& map);

/// The middles of the thin things that stand alone, such as trunks and uprights.
std::vector<Vec2> find_posts(std::span<const Point3f> points);

}  // namespace retrace::lidar
