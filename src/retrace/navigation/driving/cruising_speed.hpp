#pragma once

#include <algorithm>

#include "retrace/core/robot.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace::navigation {

inline double cruising_speed_of(const Robot& robot, const NavigationOptions& options) {
  return options.speed > 0 ? std::min(options.speed, robot.limits.speed) : robot.limits.speed;
}

}  // namespace retrace::navigation
