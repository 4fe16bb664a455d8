#pragma once

#include <vector>

#include "retrace/core/pose2.hpp"

namespace retrace {

/// Something solid within the robot's height, seen from above.
struct SolidPoint {
  Vec2 position;
  bool taught = false;  ///< It stood there during the teach
};

/// The stretch of one bearing that the sensor saw to be empty.
struct FreeRay {
  float near = 0;
  float far = 0;  ///< No more than `near` where the bearing says nothing
};

/// What one scan says about obstacles, in the plane and the frame of the robot. The robot's own
/// body, the ground and whatever the robot drove through during the teach are left out.
struct Sighting {
  std::vector<SolidPoint> points;
  Vec2 sensor;
  /// Ray i leaves `sensor` at `first_bearing + i * bearing_step`; the step is positive.
  std::vector<FreeRay> rays;
  double first_bearing = 0;
  double bearing_step = 0;
};

}  // namespace retrace
