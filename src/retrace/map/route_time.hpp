#pragma once

#include "retrace/map/routing.hpp"

namespace retrace::map {

/// Gives a route its length, its time and its milestones.
void time_route(const PoseGraph& graph, const RouteRequest& request, NetworkRoute& route);

}  // namespace retrace::map
