#pragma once

#include <optional>
#include <vector>

#include "retrace/obstacles/sighting.hpp"

namespace retrace {

/// A run of bearings from the sensor.
struct Gap {
  double right = 0;
  double left = 0;

  double heading() const { return (right + left) / 2; }
};

/// Of the runs of rays in the front half-plane that are all longer than `safe_range`, the one with
/// the greatest sum of range times angle. A few rays that say nothing do not end a run.
std::optional<Gap> widest_gap(const Sighting& sighting, double safe_range);

struct Clusters {
  std::vector<Vec2> left;
  std::vector<Vec2> right;
};

/// The points that the sensor sees from `inner` to `outer` radians off `heading`, on each side.
Clusters clusters_beside(const Sighting& sighting, double heading, double inner, double outer);

}  // namespace retrace
