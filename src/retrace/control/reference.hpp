#pragma once

#include <vector>

#include "retrace/control/controller.hpp"

namespace retrace::control {

/// Unconstrained stages that ask the robot to move along the track at the profile's speed: on the
/// plan itself in direct mode, and otherwise as near to the route as the constraints will allow.
std::vector<MpcStage> reference_stages(const ControlRequest& request, const SpeedProfile& profile,
                                       const ControllerOptions& options, MpcMode mode);

}  // namespace retrace::control
