#pragma once

#include <span>
#include <vector>

#include "retrace/lidar/scans/voxel_grid.hpp"

namespace retrace::lidar {

enum class Shape : std::uint8_t {
  none,   ///< Too few neighbours to tell
  flat,   ///< A plane, or a line in a planar map
  rough,  ///< A corner, foliage or grass, whose normal says little
  post,   ///< Thin and upright: it fixes both horizontal directions
};

/// The surface around one voxel.
struct Surfel {
  Point3f centre;
  Point3f normal;
  float variance = 0;  ///< Along the normal, m²
  Shape shape = Shape::none;
  bool is_stub = false;  ///< So short and alone that it also fixes the place along itself
};

/// Voxel means with the surfaces through them, each fitted when it is first asked for.
class SurfaceMap {
 public:
  SurfaceMap(double cell, bool planar) : grid_(cell), planar_(planar) {}
  /// From points that `confirmed_points` gave.
  SurfaceMap(std::span<const Point3f> points, double cell, bool planar);

  const VoxelGrid& grid() const { return grid_; }
  double cell() const { return grid_.cell(); }
  bool planar() const { return planar_; }

  void add(Point3f point, float stamp = 0, int hits = 1) {
    grid_.add(point, stamp, hits);
    ++version_;
  }

  const Surfel& surfel(int voxel);
  /// The means, without those lone ones that were seen too seldom to be taken for posts.
  std::vector<Point3f> confirmed_points() const;

 private:
  struct Fitted {
    Surfel surfel;
    std::uint64_t version = 0;
  };

  Surfel fit(Point3f mean) const;

  VoxelGrid grid_;
  bool planar_;
  std::vector<Fitted> fitted_;
  std::uint64_t version_ = 1;
};

}  // namespace retrace::lidar
