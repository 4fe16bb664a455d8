#pragma once

#include "retrace/map/map.hpp"
#include "retrace/map/tracking.hpp"

namespace retrace::map {

/// Stores what one autonomous run saw, a bounded number of experiences to a vertex. The map must
/// outlive it.
class ExperienceWriter {
 public:
  /// The run enters the map with its first experience.
  ExperienceWriter(Map& map, const Run& run, int slots) : map_(map), run_(run), slots_(slots) {}

  /// Adds up the odometry from one experience to the next.
  void advance(const UncertainPose& motion) { since_mark_ = since_mark_ * motion; }
  /// The robot's present frame is to be that of the next experience.
  void mark(const Fix& fix, double t);
  /// Stores a submap in the marked frame. A full vertex gives up `victim`, or else its oldest.
  void store(const Submap& submap, std::vector<std::uint8_t> words = {},
             std::optional<std::uint8_t> victim = {});

 private:
  Map& map_;
  Run run_;
  int slots_;
  std::optional<RunId> run_id_;
  VertexId vertex_ = 0;
  Experience marked_;
  bool is_stored_ = false;
  UncertainPose since_mark_;
};

}  // namespace retrace::map
