#pragma once

#include <map>
#include <vector>

#include "retrace/sim/route_gauge.hpp"

namespace retrace::sim {

/// Measures a robot against whichever of several routes is nearest.
class NetworkGauge {
 public:
  void add(const std::vector<Waypoint>& route);

  /// Its progress is zero. The errors are as the robot faces, and not finite far from every route.
  Placement place(const Pose2& pose) const;

 private:
  using Tile = std::pair<long, long>;

  std::map<Tile, std::vector<std::pair<Pose2, Pose2>>> segments_;
};

}  // namespace retrace::sim
