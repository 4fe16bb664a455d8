#pragma once

#include <vector>

#include "retrace/map/routing.hpp"

// Pictures of the network. They read no path and no submap, and driving never relies on them.

namespace retrace::map {

/// The pose of each vertex in one frame, in which vertex 0 is where the teach put it.
using Layout = std::vector<Pose3>;

/// By odometry from junction to junction, so that a merge shows as a gap. It costs nothing, and is
/// the frame of `Estimate::T_map_robot`.
Layout taught_layout(const PoseGraph& graph);

/// With each loop's error spread over its edges, by their covariances. Tens of kilometres take
/// seconds, so keep it off the control thread.
Layout relaxed_layout(const PoseGraph& graph);

/// Carries an older layout on to the vertices that were taught since.
void extend_layout(const PoseGraph& graph, Layout& layout);

/// On the straight line from the spot's vertex to the end of its way.
Vec3 position_of(const PoseGraph& graph, const Layout& layout, Spot spot);

/// As seen from above. The graph must have a vertex.
Spot nearest_spot(const PoseGraph& graph, const Layout& layout, Vec2 point);

/// The route from above, with a point for each vertex on it. It ends where only laps remain.
std::vector<Vec2> line_of(const PoseGraph& graph, const Layout& layout, const NetworkRoute& route);

}  // namespace retrace::map
