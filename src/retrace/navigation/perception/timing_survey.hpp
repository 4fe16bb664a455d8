#pragma once

#include <span>

#include "retrace/core/robot.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace::navigation {

/// The options, with a memory that holds the scans' timing as these observations show it. A log can
/// so be looked through first, and have its first turn mapped as well as its last.
NavigationOptions with_timing_of(std::span<const Observation> observations, const Robot& robot,
                                 NavigationOptions options);

}  // namespace retrace::navigation
