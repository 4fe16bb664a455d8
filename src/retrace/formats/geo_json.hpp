#pragma once

#include <string>

#include "retrace/formats/routes/geographic.hpp"
#include "retrace/map/layout.hpp"

namespace retrace::formats {

/// A layout's pose in metres east and north of its anchor.
Pose2 layout_on_earth(const GeoAnchor& anchor, const map::Layout& layout);

/// The anchor that puts two spots as near as it can to their places on Earth. Throws InputError
/// where they are too close together, or much further apart there than on the map.
GeoAnchor anchor_between(const PoseGraph& graph, const map::Layout& layout, Spot first,
                         GeoPoint at_first, Spot second, GeoPoint at_second);

/// A line for each teach and a point for each place. The graph must have an anchor.
std::string network_geojson(const PoseGraph& graph, const map::Layout& layout);

}  // namespace retrace::formats
