#pragma once

#include <optional>

#include "retrace/lidar/localization/place_search.hpp"
#include "retrace/lidar/odometry/odometry.hpp"
#include "retrace/map/reader.hpp"
#include "retrace/map/submap_cache.hpp"

namespace retrace::lidar {

/// Finds the robot on a map, and keeps it there by matching each scan to the nearest submap. Where
/// the site has changed, it falls back on the vertex's later experiences.
class Localizer {
 public:
  Localizer(map::Reader map, const LidarOptions& options);

  /// Forgets the fix, and whatever it had read from the map.
  void restart(SearchScope scope);
  void step(const OdometryStep& odometry);
  /// Moves to the vertex nearest to the robot, on another pass of the map if need be.
  void move_to_nearest(const std::optional<Scan>& scan);

  Tracking& tracking() { return tracking_; }
  /// The share of the last matched scan that lay on the view which fitted best.
  double fit() const { return fit_; }

 private:
  Registration match(const Scan& scan, const Fix& prior, const ViewKey& view);
  /// Takes the match if it fits at least so well, and lies where the prior allows.
  void track(const Scan& scan, const Fix& prior, double least_fit);
  void search(const Scan& scan);
  void end_search(std::string finding);

  map::Reader map_;
  LidarOptions options_;
  SubmapCache<SurfaceMap, ViewKey> surfaces_{8};
  Tracking tracking_;
  double fit_ = 0;
  double cell_ = 0;
  /// Since the scene changed all at once, and until the map has vouched for the fix again.
  std::optional<int> scans_in_doubt_;

  std::optional<PlaceSearch> search_;
  UncertainPose since_search_began_;
};

}  // namespace retrace::lidar
