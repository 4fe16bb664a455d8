#pragma once

#include "retrace/navigation/perception/perception.hpp"

namespace retrace::navigation {

/// For a planar laser or a 3D lidar.
std::unique_ptr<Perception> make_lidar_perception(Sensor sensor, const Map& map, const Robot& robot,
                                                  const NavigationOptions& options);

}  // namespace retrace::navigation
