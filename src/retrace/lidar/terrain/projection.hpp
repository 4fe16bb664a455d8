#pragma once

#include <vector>

#include "retrace/lidar/scans/returns.hpp"
#include "retrace/obstacles/sighting.hpp"

namespace retrace::lidar {

enum class Finding : std::uint8_t {
  passable,  ///< Ground, overhang, or what the teach drove through
  taught,    ///< Solid, and there during the teach
  changed,   ///< Solid and new; with no map, anything solid
  doubtful,  ///< Changed, but too scanty or too fleeting to act on
};

/// What one return is.
struct ReturnLabel {
  Finding finding = Finding::passable;
  float height = 0;  ///< Above the ground, m
  bool is_in_growth = false;
  bool may_be_slope = false;
};

/// Demotes to doubtful the changed points of a cloud that have fewer than `support` changed
/// points, themselves included, within a few decimetres.
void require_support(const Returns& returns, int support, std::vector<ReturnLabel>& labels);

/// Flattens labelled returns into the robot's plane, with the free space in front of them. `lean`
/// is how far a plumb line moves across that plane for each metre that it rises.
Sighting project(const Returns& returns, const std::vector<ReturnLabel>& labels, Vec2 lean = {});

}  // namespace retrace::lidar
