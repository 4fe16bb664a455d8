#pragma once

#include <memory>

#include "retrace/core/robot.hpp"
#include "retrace/map/map.hpp"
#include "retrace/navigation/behaviour.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace {

/// Finds the robot on `map`, which must outlive the behaviour, and drives the last teach to its
/// end, or to its start if `options.network.destination` says so. Throws InputError for a map that
/// this robot cannot drive.
std::unique_ptr<Behaviour> make_repeat(const Map& map, const Robot& robot,
                                       const NavigationOptions& options);

/// The goal of that drive, for a mission. Throws as `make_repeat` does.
Goal last_teach_goal(const PoseGraph& graph, const Robot& robot, const NavigationOptions& options);

}  // namespace retrace
