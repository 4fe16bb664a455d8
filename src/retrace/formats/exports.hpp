#pragma once

#include <span>
#include <string>

#include "retrace/core/pose3.hpp"

// The contents of files for other tools. Positions keep a tenth of a millimetre at any size.

namespace retrace::formats {

/// `x,y,yaw,z`, which `read_route` reads back.
std::string route_csv(std::span<const Pose3> poses);

/// A map keeps no times, so the distance along the route stands in for them, rising strictly.
std::string route_tum(std::span<const Pose3> poses);

/// Binary. Its numbers are floats, or doubles where floats would lose millimetres.
std::string points_pcd(std::span<const Vec3> points);

}  // namespace retrace::formats
