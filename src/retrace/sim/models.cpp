#include "retrace/sim/models.hpp"

#include "retrace/core/settings.hpp"

namespace retrace::sim {

void declare(Settings& settings, LaserModel& model) {
  settings.add("laser.beams", model.beams, "", {2, 100'000}, "Beams in a scan");
  settings.add("laser.field_of_view", model.field_of_view, "rad", {0.01, 6.3},
               "Centred on the sensor's x axis");
  settings.add("laser.range", model.range, "m", {0.2, 300}, "Longest range");
  settings.add("laser.least_range", model.least_range, "m", {0, 5}, "Shortest range");
  settings.add("laser.says_too_close", model.says_too_close,
               "Otherwise what is nearer reads as no echo");
  settings.add("laser.noise", model.noise, "m", {0, 1}, "One sigma of each range");
  settings.add("laser.sweep_time", model.sweep_time, "s", {-0.5, 0.5},
               "From its first beam to its last; on flat ground");
  settings.add("laser.states_sweep_time", model.states_sweep_time,
               "Its scans state that time, though not the direction");
  settings.add("laser.stamp_offset", model.stamp_offset, "s", {0, 1},
               "How long after the sweep's end it is stamped; on flat ground");
  settings.add("laser.stamp_jitter", model.stamp_jitter, "s", {0, 0.5},
               "The most by which a stamp is later still, at random");
  settings.add("laser.dropout", model.dropout, "", {0, 1},
               "Share of echoes that go missing, in runs, and read as free space");
}

void declare(Settings& settings, SpinningLidarModel& model) {
  settings.add("spinning_lidar.rings", model.rings, "", {2, 256}, "Beams one above another");
  settings.add("spinning_lidar.columns", model.columns, "", {16, 4096}, "Firings in a turn");
  settings.add("spinning_lidar.lowest", model.lowest, "rad", {-1.5, 0},
               "Elevation of the lowest ring");
  settings.add("spinning_lidar.highest", model.highest, "rad", {0, 1.5},
               "Elevation of the highest ring");
  settings.add("spinning_lidar.range", model.range, "m", {1, 300}, "Longest range");
  settings.add("spinning_lidar.field_of_view", model.field_of_view, "rad", {0.1, 6.3},
               "Centred on the sensor's x axis");
  settings.add("spinning_lidar.noise", model.noise, "m", {0, 1}, "One sigma of each range");
}

void declare(Settings& settings, CameraModel& model) {
  settings.add("camera.width", model.width, "pixels", {96, 2048}, "Of each image");
  settings.add("camera.height", model.height, "pixels", {96, 2048}, "Of each image");
  settings.add("camera.field_of_view", model.field_of_view, "rad", {0.3, 2.2},
               "From left to right");
  settings.add("camera.baseline", model.baseline, "m", {0.02, 1}, "Between the two cameras");
  settings.add("camera.colour", model.colour, "Whether the images are in colour");
  settings.add("camera.noise", model.noise, "", {0, 0.2},
               "One sigma of a white pixel, in good light");
  settings.add("camera.headlights", model.headlights, "Whether lamps come on at sunset");
  settings.add("camera.depth", model.depth,
               "Whether it is an RGB-D camera, whose depths take the place of the right image");
  settings.add("camera.exposure_jump", model.exposure_jump, "stops", {0, 4},
               "One image in four is exposed wrongly by up to so much, each side by itself");
  settings.add("camera.shutter", model.shutter, "s", {0, 0.1},
               "For how long each image is exposed, and so blurred by motion");
  settings.add("camera.right_delay", model.right_delay, "s", {-0.05, 0.05},
               "By how much the right image is taken and stamped later");
  settings.add("camera.knock_roll", model.knock_roll, "rad", {-0.2, 0.2},
               "How far a knock has turned the right camera since the teach");
  settings.add("camera.knock_pitch", model.knock_pitch, "rad", {-0.2, 0.2}, "And downwards");
  settings.add("camera.knock_yaw", model.knock_yaw, "rad", {-0.2, 0.2}, "And to the left");
}

void declare(Settings& settings, OdometryModel& model) {
  settings.add("odometry.wheels", model.wheels, "Whether the robot reports wheel odometry");
  settings.add("odometry.scale_error", model.scale_error, "", {-0.5, 0.5},
               "Share by which distances and turns read too large");
  settings.add("odometry.yaw_drift", model.yaw_drift, "rad/m", {-0.5, 0.5},
               "False turn for each metre driven");
  settings.add("odometry.noise", model.noise, "", {0, 0.5},
               "Random error after one metre, in metres, and after one radian, in radians");
  settings.add("odometry.turn_slip", model.turn_slip, "", {0.3, 2},
               "True turn over that which the wheels count");
  settings.add("odometry.gyro_bias", model.gyro_bias, "rad/s", {-0.1, 0.1}, "Of each axis");
  settings.add("odometry.gyro", model.gyro, "Whether the lidar has a gyro");
  settings.add("odometry.accel", model.accel, "Whether it has an accelerometer too");
  settings.add("odometry.pose", model.pose, "Whether `goto` is told the true pose");
}

void declare(Settings& settings, GnssModel& model) {
  settings.add("gnss.sigma", model.sigma, "m", {0, 1000},
               "Stated error of a fix, most of which lasts a whole drive; 0 for no receiver");
  settings.add("gnss.period", model.period, "s", {0.01, 1000}, "Time between fixes");
  settings.add("gnss.latitude", model.latitude, "°", {-85, 85}, "Of the world's origin");
  settings.add("gnss.longitude", model.longitude, "°", {-180, 180}, "Its x axis points east");
}

void declare(Settings& settings, BatteryModel& model) {
  settings.add("battery.range", model.range, "m", {0, 1e7},
               "How far a full charge goes; 0 for a robot that tells no level");
  settings.add("battery.level", model.level, "", {0, 1}, "At the start of the drive");
  settings.add("battery.charge_time", model.charge_time, "s", {1, 1e6},
               "From empty to full, at a charger");
}

void declare(Settings& settings, ShiftModel& model) {
  settings.add("shift.duration", model.duration, "s", {0, 1e6},
               "A mission lasts at least this long, for its schedules");
  settings.add("shift.start", model.start, "s", {0, 1e11},
               "The Unix time at which the drive begins");
  settings.add("shift.payload_time", model.payload_time, "s", {0, 1e6},
               "After which the payload answers an action");
  settings.add("shift.gate_time", model.gate_time, "s", {0, 1e6},
               "How long the robot stands at a gate before that is granted");
  settings.add("shift.kill_at", model.kill_at, "s", {0, 1e6},
               "When the robot's program is killed and started again; 0 for never");
  settings.add("shift.kill_in_action", model.kill_in_action, "", {0, 1e6},
               "It is also killed during this action, counted from 1");
}

void declare(Settings& settings, ActuatorModel& model) {
  settings.add("actuators.lag_factor", model.lag_factor, "", {0, 10},
               "True lag over the robot's `lag`");
  settings.add("actuators.speed_gain", model.speed_gain, "", {0.5, 1.5},
               "Speed reached over speed commanded");
  settings.add("actuators.turn_gain", model.turn_gain, "", {0.5, 1.5},
               "Turn rate or steering reached over that commanded");
  settings.add("actuators.steer_offset", model.steer_offset, "rad", {-0.2, 0.2},
               "A car's steering when it is told to go straight");
  settings.add("actuators.delay", model.delay, "s", {0, 1},
               "Dead time, beyond the robot's `delay`");
  settings.add("actuators.dead_band", model.dead_band, "m/s", {0, 1},
               "Wheel speeds below this, or below the robot's `dead_band`, do nothing");
  settings.add("actuators.side_slip", model.side_slip, "", {0, 5},
               "Slide downhill for each metre driven, over the side slope");
  settings.add("actuators.turn_slide", model.turn_slide, "m/rad", {0, 10},
               "Slide downhill for each radian turned, over the side slope");
}

void declare(Settings& settings, MountError& error) {
  settings.add("mount_error.roll", error.roll, "rad", {-0.2, 0.2}, "About the robot's x axis");
  settings.add("mount_error.pitch", error.pitch, "rad", {-0.2, 0.2}, "About its y axis");
  settings.add("mount_error.yaw", error.yaw, "rad", {-0.2, 0.2}, "About its z axis");
}

}  // namespace retrace::sim
