#pragma once

#include "retrace/sim/scenario.hpp"

namespace retrace::sim {

/// The poses, one for each period, of a careful operator who drives the route exactly: at the
/// cruising speed where the limits allow, and coming to rest at each end and change of direction.
std::vector<Pose2> teach_script(const Scenario& scenario);

}  // namespace retrace::sim
