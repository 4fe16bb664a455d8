#pragma once

#include "retrace/core/observation.hpp"
#include "retrace/sim/models.hpp"

namespace retrace::sim {

// On uneven ground or a tilted mount, a planar laser is simulated as one ring of a spinning lidar.
// It then meets the ground, looks over things, and sweeps while the robot moves.

SpinningLidarModel ring_of(const LaserModel& laser);
/// `ring` is one turn of that, which took `period`.
LaserScan scan_of(const PointCloud& ring, const LaserModel& laser, double period);

}  // namespace retrace::sim
