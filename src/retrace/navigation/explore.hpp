#pragma once

#include <memory>

#include "retrace/navigation/behaviour.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace {

/// Keeps to the middle of open space, with no goal. It needs only scans, and never arrives.
std::unique_ptr<Behaviour> make_explore(const Robot& robot, const NavigationOptions& options);

}  // namespace retrace
