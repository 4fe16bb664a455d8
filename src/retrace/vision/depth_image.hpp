#pragma once

#include "retrace/core/observation.hpp"
#include "retrace/core/stereo.hpp"

// An RGB-D camera's depths, as the disparities that a stereo camera would have measured.

namespace retrace::vision {

/// For a camera that states none. Most have about this between their projector and their sensor, m.
inline constexpr double kDepthCameraBaseline = 0.075;

/// The disparity at a pixel, and by how much it grows with each column and row.
struct Disparity {
  float value = 0;
  float per_column = 0;
  float per_row = 0;
};

/// Zero beside a hole or at an object's edge, where a pixel may have the depth of either side.
Disparity measured_disparity(const StereoPair& pair, float u, float v);

/// In the sensor's frame, and about as dense as those that matching gives.
std::vector<Point3f> measured_points(const StereoPair& pair, double range);

}  // namespace retrace::vision
