#pragma once

#include <span>

#include "retrace/safety/senses/ranger.hpp"

namespace retrace::safety {

/// The speeds from which the robot can stop within what its sensors see. `reaction` is the time
/// from a step to most of the effect of the next one's command, s.
Sight sight_of(std::span<const Ranger> rangers, const Robot& robot, double reaction,
               double crawl_speed);

}  // namespace retrace::safety
