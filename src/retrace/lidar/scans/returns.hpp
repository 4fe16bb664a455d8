#pragma once

#include <optional>
#include <vector>

#include "retrace/core/lie.hpp"
#include "retrace/core/points.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/lidar/lidar_options.hpp"
#include "retrace/map/pose_graph.hpp"

namespace retrace::lidar {

/// The usable returns of one sweep, in the robot's frame and without its own body.
struct Returns {
  bool planar = false;  ///< From a planar laser; every z is then zero
  Point3f sensor;
  std::vector<Point3f> points;
  std::vector<float> times;  ///< Empty, or as in PointCloud

  // Of a planar laser only.
  std::vector<Point3f> free_ends;  ///< How far the beams that met no obstacle are known to be free
  std::vector<float> free_times;
  double first_bearing = 0;
  double bearing_step = 0;  ///< Positive, however the laser is mounted
  int beams = 0;
  float least_range = 0;  ///< Nearer than this, a beam that met nothing is not known to be free
  /// What the other lasers in its plane met, at the observation's time. It serves only to localize.
  std::vector<Point3f> beside;
};

/// The sensor that an observation offers, preferring the 3D one.
std::optional<Sensor> sensor_of(const Observation& observation);

/// When a laser's beams were measured, beyond what its scan states, s.
struct BeamTimes {
  double middle = 0;
  double sweep = 0;  ///< From the first beam to the last, and so negative where that came first
};

/// Empty where the observation has nothing from that sensor.
std::optional<Returns> returns_of(const Observation& observation, Sensor sensor, const Robot& robot,
                                  const LidarOptions& options, BeamTimes assumed = {});

/// Gives the returns in the robot's frame of another time.
void restate(Returns& returns, const Pose3& T_new_old);

/// A further sensor's sweep, deskewed by the wheels and the gyro.
Returns returns_of(const SensorData& data, const FurtherSensor& sensor,
                   const Observation& observation, const Robot& robot, const LidarOptions& options);
/// Whether a further laser sweeps the plane of the main one.
bool shares_plane(const FurtherSensor& sensor, const Robot& robot);
/// Fills in `beside`.
void add_lasers_beside(Returns& returns, const Observation& observation, const Robot& robot,
                       const LidarOptions& options);
/// As the wheels and the gyro give it; with `planar`, only in the plane.
Twist measured_velocity(const Observation& observation, const Robot& robot, bool planar);

/// Moves a point measured `time` seconds after the observation into the robot's frame at the
/// observation, to second order in the robot's velocity.
class Deskew {
 public:
  explicit Deskew(const Twist& velocity)
      : linear_(to_point(velocity.linear)), angular_(to_point(velocity.angular)) {}

  Point3f operator()(Point3f point, float time) const {
    const Point3f shift = time * (linear_ + cross(angular_, point));
    return point + shift + (time / 2) * cross(angular_, shift);
  }

 private:
  Point3f linear_;
  Point3f angular_;
};

/// Corrects the points for the robot's motion during the sweep, and forgets their times.
void deskew(Returns& returns, const Twist& velocity);

}  // namespace retrace::lidar
