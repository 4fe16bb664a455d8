#pragma once

namespace retrace {

/// What the robot's two actuators are doing, or are asked to do.
struct Actuators {
  double speed = 0;  ///< m/s
  double turn = 0;   ///< The turn rate of a differential drive, or the steering angle of a car
};

}  // namespace retrace
