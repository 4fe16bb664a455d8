#pragma once

#include <memory>
#include <vector>

#include "retrace/core/robot.hpp"
#include "retrace/navigation/behaviour.hpp"
#include "retrace/navigation/options.hpp"
#include "retrace/route/waypoint.hpp"

namespace retrace {

/// Drives a route with the pose that each observation supplies. Everything solid is an obstacle.
std::unique_ptr<Behaviour> make_follow(const std::vector<Waypoint>& route, const Robot& robot,
                                       const NavigationOptions& options);

}  // namespace retrace
