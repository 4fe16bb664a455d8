#pragma once

#include "retrace/sim/faults.hpp"

namespace retrace::sim {

/// Applies a fault of one sensor to its frame. Any other kind of fault changes nothing.
void spoil(std::optional<LaserScan>& scan, const Fault& fault, Random& random);
void spoil(std::optional<PointCloud>& cloud, const Fault& fault, Random& random);
void spoil(std::shared_ptr<const StereoPair>& pair, const Fault& fault);

}  // namespace retrace::sim
