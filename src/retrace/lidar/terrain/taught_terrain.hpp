#pragma once

#include <vector>

#include "retrace/lidar/terrain/projection.hpp"
#include "retrace/map/submap.hpp"
#include "retrace/map/swept_area.hpp"

namespace retrace::lidar {

/// A 3D submap's terrain, prepared to tell what is new. Points are in its vertex's frame.
class TaughtTerrain {
 public:
  /// Of a return over ground that could be driven on, m.
  struct Height {
    float rise = 0;                    ///< Above the taught ground
    std::optional<float> above_grass;  ///< Above the taught grass, where there was some
  };
  /// What the ground and the grass have risen by since the teach, m.
  struct Allowance {
    float lift = 0;
    float growth = 0;
  };

  TaughtTerrain(Terrain terrain, map::SweptArea swept, double robot_height,
                const LidarOptions& options);

  /// Judges a return by its height against the terrain. `slack` allows for the error of the
  /// robot's tilt at the return's range, m. `index` is that of its cell.
  ReturnLabel label(Point3f point, int index, float slack) const {
    const float height = point.z - terrain_.cells[index].ground;
    if (height < step_height_ + slack || height > robot_height_) return {};
    return label_standing(point, index, slack);
  }

  std::optional<Height> height_of(Point3f point, int index) const {
    if (std::isnan(grass_[index])) return std::nullopt;
    const float rise = point.z - terrain_.cells[index].ground;
    if (rise > robot_height_) return std::nullopt;
    return Height{rise, grass_[index] > 0 ? std::optional(rise - grass_[index]) : std::nullopt};
  }
  bool allows(const Height& height, Allowance allowance, float slack) const;

  /// The rim of the drops, steep slopes and unseen ground that a detour must keep off.
  const std::vector<Point3f>& rim() const { return rim_; }
  const Terrain& terrain() const { return terrain_; }

 private:
  void find_rim();
  void find_grass();
  ReturnLabel label_standing(Point3f point, int index, float slack) const;

  Terrain terrain_;
  map::SweptArea swept_;
  float robot_height_;
  float step_height_;
  bool growth_is_passable_;
  std::vector<Point3f> rim_;
  std::vector<bool> is_swept_;  ///< By cell: the teach drove through what stood there
  std::vector<float> grass_;    ///< Its height in each cell, or zero; NaN where none could drive
};

}  // namespace retrace::lidar
