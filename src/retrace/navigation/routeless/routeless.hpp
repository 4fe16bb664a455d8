#pragma once

#include <memory>

#include "retrace/core/robot.hpp"
#include "retrace/navigation/behaviour.hpp"
#include "retrace/navigation/options.hpp"

// What `goto` and `explore` share.

namespace retrace::navigation {

/// The speed and the margin that the options mean for this robot.
struct Pace {
  double cruising_speed = 0;
  double margin = 0;  ///< Never so small that the safety monitor would stop a robot that keeps it
};

Pace pace_of(const Robot& robot, const NavigationOptions& options);

/// With every measure along a route unknown.
Guidance guidance_without_route(const Pose2& pose);

/// Lets `teacher`, from `make_teach`, record the drive of `driver`. Poses are then the teacher's.
std::unique_ptr<Behaviour> teach_while_driving(std::unique_ptr<Behaviour> driver,
                                               std::unique_ptr<Behaviour> teacher);

}  // namespace retrace::navigation
