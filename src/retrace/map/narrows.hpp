#pragma once

#include <vector>

#include "retrace/core/robot.hpp"
#include "retrace/map/map.hpp"

namespace retrace::map {

/// Only the ways of a narrower robot's teach are judged, and each of their submaps is read. A
/// camera's map holds no sides.
std::vector<Narrow> narrows_for(const Map& map, const Robot& robot);

/// The first that a span runs into; null for none.
const Narrow* narrow_on(const std::vector<Narrow>& narrows, Span span);

}  // namespace retrace::map
