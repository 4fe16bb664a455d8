#pragma once

#include <optional>
#include <string>

#include "retrace/lidar/odometry.hpp"
#include "retrace/lidar/place_search.hpp"
#include "retrace/lidar/submap_cache.hpp"

namespace retrace {

/// Finds the robot on a map, and keeps it there by matching each scan to the nearest submap.
class Localizer {
 public:
  /// Until its first fix, it looks around `likely_start` before it searches the whole map.
  Localizer(const Map& map, const LidarOptions& options, std::optional<VertexId> likely_start);

  void step(const OdometryStep& odometry);

  /// Restates the fix from a vertex a few edges away, whose submap serves from then on. False,
  /// and no change, for one that is further.
  bool move_to(VertexId vertex);
  /// Moves to the vertex nearest to the robot, on another pass of the map if need be.
  void move_to_nearest(const std::optional<Scan>& scan);

  /// False before the first fix, and while lost.
  bool is_placed() const { return fix_ && !is_lost(); }
  /// Only once the robot has been found. While it is lost, this is not to be trusted.
  const Fix& fix() const { return *fix_; }
  /// Whether there has ever been a fix.
  bool has_been_found() const { return fix_.has_value(); }
  /// Whether the last scan matched the map.
  bool is_matched() const { return matched_; }
  /// How far the robot has gone since a scan did, m.
  double blind_distance() const { return blind_distance_; }
  /// Why there is no fix.
  std::string reason() const;

 private:
  bool is_lost() const;
  /// Takes the match if it fits at least so well, and lies where the prior allows.
  void track(const Scan& scan, const Fix& prior, double least_fit);
  void search(const Scan& scan);

  const Map& map_;
  LidarOptions options_;
  std::optional<VertexId> likely_start_;
  SubmapCache<SurfaceMap> surfaces_{4};

  std::optional<Fix> fix_;
  bool matched_ = false;
  double blind_distance_ = 0;

  std::optional<PlaceSearch> search_;
  UncertainPose since_search_began_;
  std::string search_failure_;
};

}  // namespace retrace
