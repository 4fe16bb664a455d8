#include "retrace/navigation/repeat.hpp"

#include <fmt/core.h>

#include <utility>

#include "retrace/core/error.hpp"
#include "retrace/lidar/change_detector.hpp"
#include "retrace/navigation/map_tracker.hpp"
#include "retrace/navigation/route_driver.hpp"
#include "retrace/navigation/taught_route.hpp"

namespace retrace {
namespace {

RunId last_run(const Map& map) {
  if (map.graph().vertices().empty()) throw InputError("the map is empty; teach a route first");
  return map.graph().vertices().back().run;
}

/// A teach with no robot file recorded the sensor's path, from which the robot's can be had only
/// for a level planar laser.
Pose3 robot_in_taught_frame(const Run& run, const Robot& robot) {
  const Pose3& mount = robot.T_robot_lidar;
  if (run.T_robot_sensor != Pose3{} || mount == Pose3{}) return {};
  const Vec3 angles = mount.roll_pitch_yaw();
  if (run.sensor != Sensor::laser || std::hypot(angles.x, angles.y) > 0.05) {
    throw InputError(
        "the map was taught with no lidar mount, so its path is the sensor's and not "
        "this robot's; teach it again with --robot");
  }
  return Pose3::from_planar(mount.planar().inverse());
}

/// Off the terrain that a 3D teach recorded, the robot could not tell what is in its way.
void require_surveyed_corridor(const Map& map, const Robot& robot,
                               const NavigationOptions& options) {
  const Terrain terrain = map.submap(map.graph().first_vertex(last_run(map))).terrain;
  if (terrain.cells.empty()) return;
  constexpr double kLostBetweenVertices = 0.5;
  const double widest =
      terrain.reach() - kLostBetweenVertices - robot.footprint.radius() - options.margin;
  if (options.corridor <= widest) return;
  throw InputError(fmt::format(
      "corridor is {} m, but the map's terrain allows this robot {:.1f} m; narrow it, or teach "
      "again with a larger terrain.reach",
      options.corridor, widest));
}

class Repeat final : public Behaviour {
 public:
  Repeat(const Map& map, const Robot& robot, const NavigationOptions& options)
      : robot_(robot),
        options_(options),
        backwards_(options.lidar.destination == Destination::start),
        T_taught_robot_(robot_in_taught_frame(map.graph().runs()[last_run(map)], robot)),
        route_(map, last_run(map), T_taught_robot_, backwards_),
        tracker_(map, robot, options.lidar, route_.vertex_of(0)),
        changes_(map, robot, T_taught_robot_, options.lidar) {
    require_surveyed_corridor(map, robot, options);
    // Refuses now, and not at the first fix, a route that this robot cannot drive.
    driver_.emplace(facing(backwards_), robot_, options_);
  }

  Proposal step(const Observation& observation, const Tick& tick, Status& status) override {
    try {
      return drive(observation, tick, status);
    } catch (const InputError& error) {
      // A damaged submap or an undrivable way ends the drive, but the robot must be told to stop.
      return {halt(DriveState::stopped, error.what())};
    }
  }

  bool drives() const override { return true; }

 private:
  Proposal drive(const Observation& observation, const Tick& tick, Status& status) {
    const OdometryStep moved = tracker_.step(observation, tick.t);
    since_sighting_ = since_sighting_ * moved.motion.mean;
    status.estimate = tracker_.estimate();
    if (!status.estimate.T_map_robot) return {tracker_.halt_unplaced()};

    const Fix fix = follow_chain();
    std::optional<Sighting> sighting;
    if (moved.scan) {
      sighting = changes_.detect(moved.scan->returns, fix.vertex, fix.T_vertex_robot.mean,
                                 std::exchange(since_sighting_, {}));
    }
    if (!status.guidance) status.guidance.emplace();
    const Pose2 T_route_robot = route_.pose_beside(*waypoint_, fix.T_vertex_robot.mean);
    if (must_stop_blind(tick)) {
      return {halt(DriveState::lost, fmt::format("no match to the map for {:.1f} m",
                                                 tracker_.localizer().blind_distance())),
              std::move(sighting)};
    }
    Command command = driver_->step(tick, T_route_robot, sighting, *status.guidance);
    return {std::move(command), std::move(sighting)};
  }

  /// Keeps the localizer at the vertex nearest along the route, whatever other passes are nearer.
  Fix follow_chain() {
    Localizer& localizer = tracker_.localizer();
    // Only a search moves the localizer, and the robot may then be anywhere.
    const VertexId found = localizer.fix().vertex;
    if (waypoint_ && found != route_.vertex_of(*waypoint_) && !is_back_at(*waypoint_)) {
      localizer.move_to(found);
      waypoint_.reset();
    }
    if (!waypoint_) join_route(localizer.fix());
    const Pose2 pose = route_.pose_beside(*waypoint_, localizer.fix().T_vertex_robot.mean);
    const std::size_t next = route_.advance(*waypoint_, pose.position);
    if (localizer.move_to(route_.vertex_of(next))) waypoint_ = next;
    return localizer.fix();
  }

  /// Whether the drive can go on from a waypoint, as after a short blindness.
  bool is_back_at(std::size_t waypoint) {
    Localizer& localizer = tracker_.localizer();
    if (!localizer.move_to(route_.vertex_of(waypoint))) return false;
    const Pose2 pose = route_.pose_beside(waypoint, localizer.fix().T_vertex_robot.mean);
    return distance(pose.position, route_.waypoints()[waypoint].pose.position) < 1;
  }

  /// The taught poses, turned about if `reversed`.
  std::vector<Waypoint> facing(bool reversed) const {
    std::vector<Waypoint> waypoints = route_.waypoints();
    for (Waypoint& waypoint : waypoints) {
      if (reversed) waypoint.pose.yaw = wrap_angle(waypoint.pose.yaw + kPi);
    }
    return waypoints;
  }

  /// A robot that faces the wrong way first turns on the spot; a car reverses all the way instead.
  void join_route(const Fix& fix) {
    const std::size_t here = route_.nearest(fix.vertex, fix.T_vertex_robot.mean);
    const double yaw = route_.pose_beside(here, fix.T_vertex_robot.mean).yaw;
    std::vector<Waypoint> waypoints = facing(backwards_);
    const double turn = wrap_angle(waypoints[here].pose.yaw - yaw);
    std::size_t start = here;
    if (std::abs(turn) > kPi / 2 && robot_.is_car()) {
      waypoints = facing(!backwards_);
    } else if (std::abs(turn) > kPi / 2) {
      constexpr int kTurnSteps = 32;
      waypoints.erase(waypoints.begin(), waypoints.begin() + static_cast<std::ptrdiff_t>(here));
      const Waypoint first = waypoints.front();
      waypoints.insert(waypoints.begin(), kTurnSteps, first);
      for (int i = 0; i < kTurnSteps; ++i) {
        waypoints[i].pose.yaw = wrap_angle(yaw + turn * i / kTurnSteps);
      }
      start = 0;
    }
    driver_.emplace(waypoints, robot_, options_);
    if (start > 0) driver_->resume_at(start);
    waypoint_ = here;
  }

  /// Braking counts towards the blind distance. Once begun, it lasts until a scan matches.
  bool must_stop_blind(const Tick& tick) {
    const Localizer& localizer = tracker_.localizer();
    const double speed = std::abs(tick.actuators.speed);
    const double stopping =
        speed * (tick.period + robot_.lag) + square(speed) / (2 * robot_.limits.accel);
    stopping_blind_ =
        !localizer.is_matched() &&
        (stopping_blind_ || localizer.blind_distance() + stopping >= options_.lidar.blind_distance);
    return stopping_blind_;
  }

  Robot robot_;
  NavigationOptions options_;
  bool backwards_;
  Pose3 T_taught_robot_;
  TaughtRoute route_;
  MapTracker tracker_;
  ChangeDetector changes_;
  std::optional<RouteDriver> driver_;
  std::optional<std::size_t> waypoint_;  ///< The nearest along the route, once it is joined
  Pose3 since_sighting_;
  bool stopping_blind_ = false;
};

}  // namespace

std::unique_ptr<Behaviour> make_repeat(const Map& map, const Robot& robot,
                                       const NavigationOptions& options) {
  return std::make_unique<Repeat>(map, robot, options);
}

}  // namespace retrace
