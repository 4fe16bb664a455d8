#pragma once

#include <optional>
#include <string>

#include "retrace/core/pose2.hpp"

namespace retrace {
class Settings;
}

namespace retrace::sim {

struct LaserModel {
  int beams = 720;
  double field_of_view = 2 * kPi;
  double range = 20;
  double noise = 0.01;
  double least_range = 0.05;
  bool says_too_close = true;
  // The flaws of a cheap one.
  double sweep_time = 0;
  bool states_sweep_time = false;
  double stamp_offset = 0;
  double stamp_jitter = 0;
  double dropout = 0;
};

struct SpinningLidarModel {
  int rings = 64;
  int columns = 512;
  double lowest = -0.39;
  double highest = 0.39;
  double range = 60;
  double noise = 0.02;
  double field_of_view = 2 * kPi;
};

/// What one of the robot's further sensors is.
struct SensorModel {
  std::string name;
  LaserModel laser;
  std::optional<SpinningLidarModel> spinning_lidar;  ///< Takes the laser's place
};

struct CameraModel {
  int width = 384;
  int height = 288;
  double field_of_view = 1.3;
  double baseline = 0.12;
  bool colour = true;
  double noise = 0.01;
  bool headlights = true;
  bool depth = false;
  double exposure_jump = 0;
  double shutter = 0;
  double right_delay = 0;
  double knock_roll = 0;
  double knock_pitch = 0;
  double knock_yaw = 0;
};

struct OdometryModel {
  bool wheels = true;
  double scale_error = 0.015;
  double yaw_drift = 0.004;
  double noise = 0.01;
  bool gyro = false;
  double turn_slip = 1;
  double gyro_bias = 0.001;
  bool accel = false;
  bool pose = true;
};

/// A satellite receiver. The world's x axis points east.
struct GnssModel {
  double sigma = 0;
  double period = 1;
  double latitude = 45;
  double longitude = 7;
};

struct BatteryModel {
  double range = 0;
  double level = 1;
  double charge_time = 120;
};

/// A site's people and machines, and the kills of the robot's program.
struct ShiftModel {
  double duration = 0;
  double start = 0;
  double payload_time = 2;
  double gate_time = 3;
  double kill_at = 0;
  int kill_in_action = 0;
};

/// How the real actuators differ from the robot's description.
struct ActuatorModel {
  double lag_factor = 1.2;
  double speed_gain = 0.98;
  double turn_gain = 0.97;
  double steer_offset = 0.005;
  double delay = 0;
  double dead_band = 0;
  double side_slip = 0;
  double turn_slide = 0;
};

/// How the sensor is really turned, beyond what the robot's description says.
struct MountError {
  double roll = 0;
  double pitch = 0;
  double yaw = 0;
};

void declare(Settings& settings, LaserModel& model);
void declare(Settings& settings, SpinningLidarModel& model);
void declare(Settings& settings, CameraModel& model);
void declare(Settings& settings, OdometryModel& model);
void declare(Settings& settings, GnssModel& model);
void declare(Settings& settings, BatteryModel& model);
void declare(Settings& settings, ShiftModel& model);
void declare(Settings& settings, ActuatorModel& model);
void declare(Settings& settings, MountError& error);

}  // namespace retrace::sim
