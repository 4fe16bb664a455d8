#pragma once

#include <optional>

#include "retrace/lidar/localization/cross_check.hpp"
#include "retrace/lidar/localization/finder.hpp"
#include "retrace/lidar/odometry/odometry.hpp"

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
  /// Whether the last match would pass as a new fix. If not, the next scans will lose the fix.
  bool vouch();

  Tracking& tracking() { return tracking_; }
  /// The share of the last matched scan that lay on the view which fitted best.
  double fit() const { return fit_; }

 private:
  struct Match {
    VertexId vertex = 0;
    Registration found;
    std::shared_ptr<PlaceView> view;
  };

  double fit_to_vouch(const Scan& scan) const;
  Match match(const Scan& scan, const Fix& prior);
  Match match_around(const Scan& scan, const Fix& prior);
  /// For a robot that may have slid far along a corridor. Empty where several places would do.
  std::optional<Match> match_along(const Scan& scan, const Fix& prior, Match nearest);
  /// Takes the match if it fits at least so well, lies where the prior allows, and raises no
  /// objection.
  void track(const Scan& scan, const Fix& prior, double least_fit, bool may_have_slid);
  static bool confirms(const Scan& scan, const Match& match, bool was_placed);
  bool passes_cross_check(const Scan& scan, const Match& match);
  void take_over(const Scan& scan, const Candidate& place);
  void end_search(std::string finding);

  LidarOptions options_;
  PlaceViews views_;
  Tracking tracking_;
  Finder finder_;
  CrossCheck cross_check_;
  double fit_ = 0;
  double last_echoes_ = 0;
  int dropped_sweeps_ = 0;

  std::optional<Evidence> evidence_;  ///< Of the last match that was checked and believed
  double unchecked_way_ = 0;
  int unchecked_scans_ = 0;
  VertexId checked_at_ = 0;
  /// Since the fix was objected to, and until the map has vouched for it again.
  std::optional<int> scans_in_doubt_;
  Tracking::Objection objection_ = Tracking::Objection::none;
};

}  // namespace retrace::lidar
