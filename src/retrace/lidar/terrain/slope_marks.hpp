#pragma once

#include <span>
#include <vector>

#include "retrace/core/footprint.hpp"
#include "retrace/lidar/scans/returns.hpp"
#include "retrace/map/submap.hpp"

namespace retrace::lidar {

// From its foot, a ramp is a wall to a planar laser, which goes away as the robot climbs. A teach
// marks where it saw such walls and then drove through them. A door that opened leaves the same
// mark, so a repeat drives up to what it sees there, and not through it.

/// The smooth surfaces near the robot that are wider than it is, each as a line of points.
std::vector<std::vector<Point3f>> wide_surfaces(const Returns& returns, const Footprint& body);

/// Marks the ground round a surface if the robot was ever in it. All is in the frame of `marks`.
void mark_if_crossed(std::span<const Point3f> surface, std::span<const Vec2> track,
                     HeightPatch& marks);

/// For each return, whether it is of a wide surface on marked ground.
std::vector<bool> may_be_slopes(const Returns& returns, const Footprint& body,
                                const Pose3& T_marks_robot, const HeightPatch& marks);

}  // namespace retrace::lidar
