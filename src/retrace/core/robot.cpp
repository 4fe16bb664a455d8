#include "retrace/core/robot.hpp"

#include <algorithm>

#include "retrace/core/error.hpp"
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
  settings.add_choice("lidar.no_echo", robot.no_echo, {"infinity", "zero", "nan"},
                      "What a laser reports for a beam that met nothing. With `zero` or `nan`, a "
                      "covered window cannot be told from open space");
}

void declare(Settings& settings, FurtherSensor& sensor) {
  settings.add("rate", sensor.rate, "Hz", {0.5, 200}, "How often it sweeps");
  settings.add("timeout", sensor.timeout, "s", {0.02, 10},
               "How long it may be silent or blind; by default `safety.sensor_timeout`, or three "
               "of its periods");
  settings.add_choice("no_echo", sensor.no_echo, {"infinity", "zero", "nan"}, "As `lidar.no_echo`");
  settings.add("topic", sensor.topic,
               "Its LaserScan or PointCloud2, on ROS 2 and in bags; by default `NAME/scan`");
}

const FurtherSensor* sensor_named(const Robot& robot, std::string_view name) {
  const auto found = std::ranges::find(robot.sensors, name, &FurtherSensor::name);
  return found == robot.sensors.end() ? nullptr : &*found;
}

std::string topic_of(const FurtherSensor& sensor) {
  return sensor.topic.empty() ? sensor.name + "/scan" : sensor.topic;
}

double timeout_of(const FurtherSensor& sensor, double usual) {
  return sensor.timeout.value_or(std::max(usual, sensor.rate ? 3 / *sensor.rate : 0));
}

void check_sensors(const Robot& robot) {
  for (const FurtherSensor& sensor : robot.sensors) {
    const std::string& name = sensor.name;
    if (name.empty() ||
        name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string::npos) {
      throw InputError("the sensor's name \"" + name + "\" must be of a to z, digits and _");
    }
    if (sensor_named(robot, name) != &sensor || name == "wheels" || name == "gyro" ||
        name == "clock") {
      throw InputError("the sensor's name \"" + name + "\" is taken");
    }
    validated(sensor);
  }
}

}  // namespace retrace
