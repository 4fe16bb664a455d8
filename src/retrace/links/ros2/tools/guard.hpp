#pragma once

#include "retrace/formats/notify.hpp"
#include "retrace/links/ros2/wire/node.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace::ros2 {

/// The safety monitor by itself, between whoever commands the robot and its base. It passes on each
/// command that the monitor allows, and sends zero otherwise, or when commands stop coming. Returns
/// after a stop signal.
void run_guard(Node& node, const Options& options, const Robot& robot,
               const NavigationOptions& navigation, const Notify& notify);

}  // namespace retrace::ros2
