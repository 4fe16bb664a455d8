#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "retrace/core/points.hpp"
#include "retrace/lidar/lidar_options.hpp"
#include "retrace/map/submap.hpp"
#include "retrace/obstacles/sighting.hpp"

namespace retrace::lidar {

/// The height of the ground, between the centres of its cells.
inline float ground_at(const Terrain& terrain, Vec2 place) {
  const double per_metre = 1 / terrain.cell;
  const auto in_cells = [&](double coordinate) {
    return std::min(std::max(coordinate * per_metre + (terrain.side - 1) / 2.0, 0.0),
                    terrain.side - 1.001);
  };
  const Vec2 at{in_cells(place.x), in_cells(place.y)};
  const int column = static_cast<int>(at.x);
  const int row = static_cast<int>(at.y);
  const auto along_row = [&](int which) {
    const TerrainCell* cell = &terrain.cells[which * terrain.side + column];
    return cell[0].ground + static_cast<float>(at.x - column) * (cell[1].ground - cell[0].ground);
  };
  return along_row(row) + static_cast<float>(at.y - row) * (along_row(row + 1) - along_row(row));
}
/// Gives each bare cell among bare cells its roughness.
void measure_bare_ground(Terrain& terrain, std::span<const Point3f> points, double step_height);

/// Finds holes, and low things with sharp edges, in the ground round one vertex. A lidar's rings
/// cross such a thing one at a time, so the heights of the last scans are kept.
class Relief {
 public:
  /// One return that is not of an obstacle, in the vertex's frame.
  struct Sounding {
    Point3f point;
    float rise = 0;  ///< Above the taught ground
    float tilt = 0;  ///< How much of that may be an error of the scan's pose
  };

  Relief(const Terrain& terrain, const LidarOptions& options);

  // `scan` counts up from one.
  /// Something tall stands here, whose foot is no relief.
  void note_obstacle(Vec2 place, int scan);
  void add(std::span<const Sounding> soundings, Point3f sensor, int scan);
  /// In the vertex's frame; `top` is zero for a hole.
  std::vector<SolidPoint> marks(int scan);

 private:
  static constexpr int kNever = -1000;

  struct Cell {
    float roughness = 0;
    float sure_depth = 0;  ///< Below this a return is in a hole, sharp or not; zero for none
    float rise = 0;        ///< The least of the last scan that met it
    float tilt = 0;
    int met = kNever;
    int occupied = kNever;
    // Of the returns that stood out.
    int oddities = 0;
    int first_odd = kNever;
    int last_odd = kNever;
    float top = 0;
    Point3f place;
    bool is_listed = false;
  };

  bool stands_out(int index, const Sounding& sounding, int scan) const;
  void note_oddity(Point3f place, float top, int scan);
  bool is_confirmed(int index, int scan) const;

  CentredGrid grid_;
  float sharp_height_;
  float least_odd_;  ///< No lesser rise or dip stands out
  std::vector<Cell> cells_;
  std::vector<int> odd_;  ///< The cells that have had oddities lately
};

}  // namespace retrace::lidar
