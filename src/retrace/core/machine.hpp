#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace retrace {

// What Retrace learns of the robot that it drives. The robot file is only its first guess.

/// A learned value, and its standard deviation: infinite where nothing has been measured.
struct Learned {
  double value = 0;
  double sigma = std::numeric_limits<double>::infinity();

  bool is_measured() const { return std::isfinite(sigma); }
  friend bool operator==(const Learned&, const Learned&) = default;
};

/// How the robot answers its commands.
struct DriveResponse {
  Learned delay;          ///< Dead time, with the age of the scan, s
  Learned lag;            ///< Of the speed, s
  Learned turn_lag;       ///< Of the turn rate, or a car's steering
  Learned speed_gain{1};  ///< What is reached, over what is commanded
  Learned turn_gain{1};
  Learned
      veer;  ///< How it turns when told to go straight, rad/m; for a car, steering over wheelbase
  Learned dead_band;  ///< Speeds below this do nothing, m/s
  Learned dead_turn;  ///< The same for turning on the spot, rad/s

  /// Whether its timing is known well enough to drive at full speed.
  bool is_settled() const { return delay.sigma < 0.05 && lag.sigma < 0.06 + 0.25 * lag.value; }
};

/// How the sensors differ from what the robot file says of them.
struct SensorCalibration {
  Learned mount_roll;  ///< Beyond the file's mount, about the robot's axes, rad
  Learned mount_pitch;
  Learned mount_yaw;
  Learned wheel_scale{1};  ///< The distance that the wheels report, over the true one
  Learned turn_slip{1};    ///< The true turn, over that which the wheels report
  Learned gyro_bias;       ///< About the robot's z axis, rad/s
  Learned scan_offset;     ///< How much later than stated a sweep is made, by the wheels' clock, s
  Learned sweep_time;      ///< From first beam to last, of a laser that does not state it, s

  friend bool operator==(const SensorCalibration&, const SensorCalibration&) = default;
};

/// What the ground does to a robot that drives over it.
struct GroundDrift {
  double slip = 0;  ///< From the robot's heading to its line of travel, rad
  double veer = 0;  ///< Turn that was not commanded, rad/m
};

/// A skid-steer's tyres slide whenever it turns, and a sideways force then carries it off:
/// downhill, and out of the bend.
struct TurnSlide {
  double downhill = 0;   ///< To the left, for each radian turned either way, m
  double pivot = 0;      ///< How far ahead of its origin it turns about, m
  double outwards = 0;   ///< How much further for each m/s² of the turn's own pull
  double looseness = 0;  ///< How far it slides either way for each radian, foreseen or not, m

  double pivot_at(double speed, double turn_rate) const {
    return std::clamp(pivot + outwards * std::abs(speed * turn_rate), -0.5, 0.5);
  }
  /// To the left, m/s.
  double at(double speed, double turn_rate) const {
    return downhill * std::abs(turn_rate) - pivot_at(speed, turn_rate) * turn_rate;
  }
};

}  // namespace retrace
