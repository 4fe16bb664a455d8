#pragma once

#include <vector>

#include "retrace/core/footprint.hpp"
#include "retrace/core/pose3.hpp"

namespace retrace::sim {

/// A bell-shaped rise, or with a negative height a hollow.
struct Hill {
  Pose2 centre;
  Vec2 radii;  ///< Along the yaw and across it, to where the height has fallen to 37 %
  double height = 0;
  double sharpness = 1;  ///< More gives a flat top and steep sides: a bank, or a pit
};

/// Rises evenly from its foot, runs on level, and falls again as it rose. Its sides are steep
/// banks.
struct Ramp {
  Pose2 foot;         ///< The middle of its lower edge, facing up it
  double length = 0;  ///< Of each slope
  double width = 0;
  double height = 0;
  double top = 0;  ///< The length of the level part
};

struct Terrain {
  std::vector<Hill> hills;
  double roughness = 0;  ///< RMS height of bumps a few metres long
  std::vector<Ramp> ramps;
  std::vector<Hill> earthworks;  ///< Dug or heaped after the teach

  bool is_flat() const {
    return hills.empty() && ramps.empty() && earthworks.empty() && roughness == 0;
  }
  double height_at(Vec2 point) const;
  /// The pose of a robot that rests on the corners of its footprint's bounding box.
  Pose3 rest(const Footprint& footprint, const Pose2& pose) const;
};

}  // namespace retrace::sim
