#pragma once

#include <memory>
#include <optional>

#include "retrace/lidar/terrain/overgrowth.hpp"
#include "retrace/lidar/terrain/relief.hpp"
#include "retrace/lidar/terrain/taught_outline.hpp"
#include "retrace/lidar/terrain/taught_terrain.hpp"
#include "retrace/map/reader.hpp"
#include "retrace/map/submap_cache.hpp"
#include "retrace/simd/sweeps.hpp"

namespace retrace::lidar {

/// Finds obstacles as differences between a scan and the submaps around the robot.
class ChangeDetector {
 public:
  /// `T_taught_robot` is the robot's frame in the one whose path the teach recorded.
  ChangeDetector(map::Reader map, Robot robot, const Pose3& T_taught_robot,
                 const LidarOptions& options);

  /// `T_before_now` is the robot's motion since the last call, and `up` is against gravity.
  Sighting detect(const Returns& returns, VertexId vertex, const Pose3& T_vertex_robot,
                  const Pose3& T_before_now, const std::optional<Vec3>& up = std::nullopt);

 private:
  /// One vertex's terrain, as it lies from the robot.
  struct Tile {
    std::shared_ptr<const TaughtTerrain> place;
    Pose3 T_robot_place;
    VertexId vertex = 0;
  };

  Vec2 lean_at(VertexId vertex, const Pose3& T_vertex_robot, const std::optional<Vec3>& measured);
  std::vector<Tile> tiles_around(VertexId vertex, const Pose3& T_vertex_robot);
  static std::vector<simd::Site> sites_of(const std::vector<Tile>& tiles);
  std::vector<ReturnLabel> label_cloud(const Returns& returns, const std::vector<Tile>& tiles,
                                       const simd::Sited& sited);
  void require_persistence(const Returns& returns, const Pose3& T_before_now,
                           std::vector<ReturnLabel>& labels);
  void add_relief(const Returns& returns, const std::vector<ReturnLabel>& labels,
                  const std::vector<Tile>& tiles, const simd::Sited& sited, Sighting& sighting);
  void add_rims(const std::vector<Tile>& tiles, Sighting& sighting) const;

  map::Reader map_;
  Robot robot_;
  Pose3 T_taught_robot_;
  LidarOptions options_;
  SubmapCache<TaughtOutline> outlines_{2};
  SubmapCache<const TaughtTerrain> terrains_{32};
  SubmapCache<Relief> reliefs_{8};
  Overgrowth overgrowth_{options_.most_growth};
  int scans_ = 0;
  std::optional<VertexId> levelled_at_;
  Point3f up_;                               ///< In that vertex's frame
  std::optional<VoxelGrid> changed_before_;  ///< In the robot's frame at the last call, from above
};

}  // namespace retrace::lidar
