#pragma once

#include <memory>

#include "retrace/core/robot.hpp"
#include "retrace/navigation/behaviour.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace {

// Both leave what they measure in `Status::response` and `Status::sensors`.

/// Drives a small pattern in the free space that the robot sees, returns to about where it began,
/// and says `arrived`. It needs no map and no pose.
std::unique_ptr<Behaviour> make_calibrate(const Robot& robot, const NavigationOptions& options);

/// Learns from a log whose observations have the commands that were `sent`.
std::unique_ptr<Behaviour> make_calibrate_from_log(const Robot& robot,
                                                   const NavigationOptions& options);

}  // namespace retrace
