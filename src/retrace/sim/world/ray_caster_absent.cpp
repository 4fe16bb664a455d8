#include "retrace/core/error.hpp"
#include "retrace/sim/ray_caster.hpp"

namespace retrace::sim {

bool RayCaster::is_available() { return false; }

RayCaster::RayCaster(const Mesh& /*mesh*/) {
  throw InputError("a 3D lidar cannot be simulated: install libembree-dev and build again");
}

void RayCaster::cast(std::span<Ray> /*rays*/) const {}

}  // namespace retrace::sim
