#pragma once

#include <optional>

#include "retrace/map/tracking.hpp"

// Satellite fixes against the map. They may say which place a scan was taken at, and never where
// in that place.

namespace retrace::map {

/// In metres east and north. Both are good over a few kilometres.
Vec2 offset_between(const GnssFix& from, const GnssFix& to);
GnssFix moved(GnssFix fix, Vec2 offset);

/// How far the place lies from `heard` by the fixes of the teach about it, in sigmas of the two.
/// Empty where the teach had none there.
std::optional<double> sigmas_from(const PoseGraph& graph, const Fix& place, const GnssFix& heard);

/// Whether a robot at `heard` may be within `reach` metres of a vertex; true where the teach had no
/// fix there.
bool may_be_near(const PoseGraph& graph, VertexId vertex, const GnssFix& heard, double reach);

/// Where the fixes of a teach put the map on Earth. Empty where they spread too little for that.
std::optional<GeoAnchor> anchor_by_gnss(const PoseGraph& graph, RunId run);

}  // namespace retrace::map
