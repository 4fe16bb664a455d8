#pragma once

#include <memory>

#include "retrace/core/robot.hpp"
#include "retrace/map/map.hpp"
#include "retrace/navigation/behaviour.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace {

/// Records a drive into `map`, which must outlive the behaviour. On a map that has ways already, it
/// branches from the one that it finds the robot on. Its `finish` throws JobError where nothing
/// could be taught.
std::unique_ptr<Behaviour> make_teach(Map& map, const Robot& robot,
                                      const NavigationOptions& options);

}  // namespace retrace
