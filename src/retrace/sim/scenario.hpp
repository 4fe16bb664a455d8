#pragma once

#include <optional>
#include <vector>

#include "retrace/core/goal.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/navigation/options.hpp"
#include "retrace/route/waypoint.hpp"
#include "retrace/sim/body.hpp"
#include "retrace/sim/faults.hpp"
#include "retrace/sim/models.hpp"
#include "retrace/sim/terrain.hpp"

namespace retrace::sim {

enum class Mode {
  repeat,    ///< Teach the route, then repeat it with the robot's own localization
  follow,    ///< Drive the route with the true pose supplied
  go_to,     ///< Drive to the route's end with the true pose supplied, but not the route
  explore,   ///< Drive with no goal, until that has covered the route
  calibrate  ///< Drive the pattern of a calibration at the route's start
};

/// A differential drive of 1.0 by 0.7 m at 1.25 m/s.
Robot cart();
/// An Ackermann robot of about the same size.
Robot car();

/// A later teach, which begins on a way that is already taught.
struct Branch {
  std::vector<Waypoint> route;
  bool merges = false;
};

struct Place {
  std::string name;
  Vec2 position;
  bool has_heading = false;  ///< That of the teach
  bool is_charger = false;
};

struct TimedGoal {
  Goal goal;
  double t = 0;
};

/// Everything that one simulated drive depends on.
struct Scenario {
  Mode mode = Mode::repeat;
  Robot robot = cart();
  NavigationOptions settings;  ///< Their seed is also that of the sensors' noise
  std::vector<Waypoint> route;
  std::vector<Vec2> waypoints;  ///< For `go_to` to pass on its way
  Pose2 start_offset;           ///< From the route's first pose; the teach starts on it

  // A repeat with goals is a mission, on the network of the route and its branches.
  bool closes_loop = false;  ///< The route merges into itself
  std::vector<Branch> branches;
  std::vector<Place> places;
  std::vector<TimedGoal> goals;

  Terrain terrain;
  std::vector<Body> world;       ///< Always there
  std::vector<Body> obstacles;   ///< There after the teach
  std::vector<Body> teach_only;  ///< Gone after the teach
  std::vector<Fault> faults;     ///< After the teach

  LaserModel laser;
  std::optional<SpinningLidarModel> spinning_lidar;  ///< Takes the laser's place
  std::optional<CameraModel> camera;                 ///< As does this
  double teach_hour = 12;
  double hour = 12;
  double wind = 0;
  OdometryModel odometry;
  ActuatorModel actuators;
  double period = 0.1;
  double time_limit = 0;
  MountError mount_error;
  /// Of the robot's further sensors. One that is not here is like `laser`.
  std::vector<SensorModel> sensors;
  std::vector<Fault> teach_faults;
  GnssModel gnss;
  BatteryModel battery;
  ShiftModel shift;
  double winter = 0;
  double time_lapse = 0;

  bool is_mission() const { return !goals.empty(); }
  /// Where the drive should end, if that can be told.
  std::optional<Vec2> destination() const;
  /// Where the sensor really is.
  Pose3 true_mount() const;
  /// The frame of a teach's map: the robot's first pose, as its sensor places it.
  Pose2 map_origin() const;
  double cruising_speed() const;
  double time_allowed() const;
};

/// The poses at each multiple of `spacing` along the route and each branch.
std::vector<Pose2> stations_of(const Scenario& scenario, double spacing);

/// Declares the plain fields, but not those of `robot`, `settings`, `spinning_lidar` or `camera`.
void declare(Settings& settings, Scenario& scenario);

}  // namespace retrace::sim
