#pragma once

#include <memory>
#include <vector>

#include "retrace/navigation/behaviour.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace {

/// Drives through the waypoints in order, and to rest at the last, with the pose that each
/// observation supplies. `known` are obstacles from a map, which count whatever the lidar shows.
///
/// Throws InputError for no waypoints, or a method that cannot do the job.
std::unique_ptr<Behaviour> make_goto(std::vector<Vec2> waypoints, std::vector<Disc> known,
                                     const Robot& robot, const NavigationOptions& options);

}  // namespace retrace
