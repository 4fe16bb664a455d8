#pragma once

#include "retrace/map/map.hpp"
#include "retrace/report/scene.hpp"

namespace retrace::report {

/// What a map holds, from above: no more dots than a page can carry.
std::vector<Vec2> dots_of(const Map& map);

/// Gives the scene the map's dots and its taught path.
void draw_map(Scene& scene, const Map& map);

}  // namespace retrace::report
