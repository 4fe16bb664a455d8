#include "retrace/core/robot.hpp"

#include "retrace/core/settings.hpp"

namespace retrace {

void declare(Settings& settings, Robot& robot) {
  Limits& limits = robot.limits;
  settings.add_choice("drive", robot.drive, {"differential", "ackermann"}, "How the robot turns");
  settings.add("limits.speed", limits.speed, "m/s", {0.01, 50},
               "Top speed, and the cruising speed");
  settings.add("limits.reverse_speed", limits.reverse_speed, "m/s", {0, 50},
               "Top speed backwards; 0 for a robot that cannot reverse");
  settings.add("limits.accel", limits.accel, "m/s²", {0.01, 50},
               "Acceleration, and the braking that the robot can always achieve");
  settings.add("limits.turn_rate", limits.turn_rate, "rad/s", {0.01, 20},
               "Fastest turn of a differential drive");
  settings.add("limits.turn_accel", limits.turn_accel, "rad/s²", {0.01, 200},
               "Turning acceleration of a differential drive");
  settings.add("limits.steer", limits.steer, "rad", {0.01, 1.4}, "Largest steering angle of a car");
  settings.add("limits.steer_rate", limits.steer_rate, "rad/s", {0.01, 50},
               "Fastest steering of a car");
  settings.add("wheelbase", robot.wheelbase, "m", {0.02, 20}, "Distance between a car's axles");
  settings.add("lag", robot.lag, "s", {0, 2}, "First-order time constant of the actuators");
  settings.add("delay", robot.delay, "s", {0, 1},
               "Dead time before the actuators begin to answer; without it, `lag` may include it");
  settings.add("dead_band", robot.dead_band, "m/s", {0, 1}, "Wheel speeds below this do nothing");
  settings.add("height", robot.height, "m", {0.02, 20},
               "Height above the ground; a 3D lidar ignores what hangs higher");
}

}  // namespace retrace
