#pragma once

#include "retrace/lidar/terrain/change_detector.hpp"
#include "retrace/map/tracking.hpp"

namespace retrace::navigation {

/// What the further sensors say is in the way. A laser in the main one's plane is judged by the
/// map, which it helped to make. Any other has no map: what it sees on the taught lane is new, with
/// all that is near that, and the rest keeps the gap that the teach left it.
class FurtherSource {
 public:
  FurtherSource(map::Reader map, const Robot& robot, const LidarOptions& options)
      : map_(map), robot_(robot), options_(options) {}

  void forget_map();
  /// It may throw map::LateError.
  void add_changes(Sighting& sighting, const Observation& observation, const Fix& fix);
  void add_solids(Sighting& sighting, const Observation& observation) const;

 private:
  Sighting against_lane(const lidar::Returns& returns, const Fix& fix);

  map::Reader map_;
  const Robot& robot_;
  const LidarOptions& options_;
  std::optional<lidar::ChangeDetector> detector_;
  SubmapCache<const map::SweptArea> lanes_{2};
};

}  // namespace retrace::navigation
