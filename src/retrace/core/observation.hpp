#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "retrace/core/command.hpp"
#include "retrace/core/goal.hpp"
#include "retrace/core/order.hpp"
#include "retrace/core/pose3.hpp"
#include "retrace/core/stereo.hpp"

namespace retrace {

/// One sweep of a planar laser, in the sensor's frame. Beam i points at
/// `angle_min + i * angle_increment`. Ranges follow REP 117: +infinity is free as far as
/// `range_max`, and -infinity is nearer than `range_min`. NaN and other values outside the limits
/// say nothing.
struct LaserScan {
  double angle_min = 0;
  double angle_increment = 0;
  double range_min = 0;
  double range_max = 0;
  std::vector<float> ranges;
  /// Beam i was measured `time_offset + i * time_increment` seconds after the observation's `t`.
  double time_increment = 0;
  double time_offset = 0;
  /// In their place: how long the sweep took, where it is not known which end came first, s.
  double sweep_time = 0;
};

struct Point3f {
  float x = 0;
  float y = 0;
  float z = 0;
};

/// One sweep of a 3D lidar, in the sensor's frame. Every point is finite.
struct PointCloud {
  std::vector<Point3f> points;
  /// Empty, or when each point was measured, in seconds after the observation's `t` (negative for
  /// before it), in any order.
  std::vector<float> times;
};

/// One sweep of a further sensor: a scan or a cloud.
struct SensorData {
  std::string name;  ///< As in the robot file
  std::optional<LaserScan> scan;
  std::optional<PointCloud> cloud;
  /// The sweep's own times count from this many seconds after the observation's `t`.
  double time_offset = 0;
};

struct Velocity {
  double speed = 0;      ///< m/s, forwards
  double turn_rate = 0;  ///< rad/s, to the left
};

/// A place on Earth, from a satellite receiver. It is only ever a hint.
struct GnssFix {
  static constexpr double kUnstatedSigma = 5;

  double latitude = 0;  ///< Degrees, WGS 84
  double longitude = 0;
  double sigma = 0;  ///< Along each horizontal axis, m

  bool is_possible() const {
    return std::abs(latitude) <= 90 && std::abs(longitude) <= 360 && sigma > 0 && sigma <= 1e7;
  }
  friend bool operator==(const GnssFix&, const GnssFix&) = default;
};

/// One reading of a gyro during a sweep.
struct GyroSample {
  double time = 0;  ///< After the observation's `t`, s
  Vec3 rates;       ///< rad/s, in the sensor's frame
};

/// What the map's disk did to one step.
struct DiskTrouble {
  /// Of the step's reads of submaps, counted from 0, the first that was late. So were all after it.
  std::optional<std::size_t> first_late_read;
  std::string write_fault;  ///< Why the map cannot be saved; empty while it can
};

/// A time from here on is taken for Unix time, and one below for that of a robot's own clock, s.
inline constexpr double kEarliestUnixTime = 1e9;

/// Everything that the robot knows at one time.
struct Observation {
  double t = 0;                      ///< s
  std::optional<Pose2> odom;         ///< Wheel odometry: any origin, and it drifts
  std::optional<Velocity> velocity;  ///< As the wheels measure it
  std::optional<Pose2> pose;         ///< In the route's frame, for drives that do not localize
  std::optional<Vec3> gyro;          ///< rad/s, in the sensor's frame
  std::optional<LaserScan> scan;
  std::optional<PointCloud> cloud;
  std::shared_ptr<const StereoPair> stereo;
  std::optional<bool> emergency_stop;  ///< True engages it; it holds until false releases it
  std::optional<bool> deadman;         ///< True while the operator holds the switch
  std::vector<Goal> goals;             ///< What the operator has asked for since the last one
  /// For `follow`: a route to take from now on, in the frame of `pose`. An empty one stops it.
  std::optional<std::vector<Pose2>> path;
  /// Solid points that the lidar may not see, in the robot's frame.
  std::vector<Vec2> known_obstacles;
  /// For a replay: the `Status::disk` that this step had, which takes the place of the disk's own.
  std::optional<DiskTrouble> replayed_disk;
  /// In a log: commands that the robot was sent about now, each with its own `t`. Only calibration
  /// reads them.
  std::vector<Command> sent;
  std::vector<SensorData> sensors;  ///< Those of `Robot::sensors` that have something new
  /// Where something may be within a laser's least range, in the robot's frame. The navigator fills
  /// it in for its behaviour.
  std::vector<Vec2> too_close;
  std::optional<Vec3> accel;  ///< m/s² with gravity, as an IMU reads it, in the sensor's frame
  /// By rising time. Where they span the sweep, it is straightened by them, jolts and all.
  std::vector<GyroSample> gyro_samples;
  std::optional<GnssFix> gnss;
  std::optional<double> battery;  ///< Its charge, from 0 to 1
  /// The Unix time at `t`, for schedules and the history. Once is enough, and a `t` that is Unix
  /// time needs none.
  std::optional<double> utc;
  FleetNews fleet;  ///< Only a member of a fleet heeds it

  bool has_lidar() const { return scan || cloud; }
  bool has_frame() const { return has_lidar() || stereo; }
};

}  // namespace retrace
