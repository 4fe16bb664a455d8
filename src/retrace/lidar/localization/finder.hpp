#pragma once

#include "retrace/lidar/localization/place_search.hpp"

namespace retrace::lidar {

/// Finds a robot that has no fix. It searches the map, and then follows the places that tie, scan
/// by scan, until the evidence or a clue parts them.
class Finder {
 public:
  explicit Finder(const LidarOptions& options) : options_(options) {}

  void reset() { *this = Finder(options_); }
  /// Call it at every step.
  void advance(const UncertainPose& motion);
  bool is_under_way() const { return search_.has_value(); }

  /// Does one step's work, and tells `tracking` how it stands. A winner's pose is of this scan.
  std::optional<Candidate> step(const Scan& scan, PlaceViews& views, Tracking& tracking);

 private:
  std::optional<Verdict> search(const Scan& scan, PlaceViews& views, Tracking& tracking);
  Verdict compare_rivals(const Scan& scan, PlaceViews& views, const Tracking& tracking) const;

  LidarOptions options_;
  std::optional<PlaceSearch> search_;
  UncertainPose since_scan_;  ///< That is being searched for, or that `rivals_` are of
  std::vector<Fix> rivals_;
  double rest_ = 0;  ///< Scans to pass over before the next try
};

}  // namespace retrace::lidar
