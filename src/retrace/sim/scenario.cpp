#include "retrace/sim/scenario.hpp"

#include <algorithm>

#include "retrace/core/settings.hpp"
#include "retrace/sim/routes.hpp"

namespace retrace::sim {

Robot cart() {
  return {.footprint = Footprint::box(-0.5, 0.5, 0.35),
          .limits = {.speed = 1.25},
          .T_robot_sensor = {.position = {0.2, 0, 0.3}}};
}

Robot car() {
  return {.drive = Drive::ackermann,
          .footprint = Footprint::box(-0.15, 0.85, 0.3),
          .limits = {.speed = 1.25},
          .T_robot_sensor = {.position = {0.5, 0, 0.3}}};
}

Pose2 Scenario::map_origin() const {
  const Pose3 T_world_robot = terrain.rest(robot.footprint, route.front().pose);
  return (T_world_robot * true_mount() * robot.T_robot_sensor.inverse()).planar();
}

Pose3 Scenario::true_mount() const {
  const Pose3& stated = robot.T_robot_sensor;
  const Pose3 error = Pose3::from_euler({}, {mount_error.roll, mount_error.pitch, mount_error.yaw});
  return {stated.position, (error * Pose3{.rotation = stated.rotation}).rotation};
}

double Scenario::cruising_speed() const {
  return settings.speed > 0 ? std::min(settings.speed, robot.limits.speed) : robot.limits.speed;
}

double Scenario::time_allowed() const {
  if (time_limit > 0) return time_limit;
  if (mode == Mode::calibrate) return 600;
  double length = length_of(route);
  for (const Branch& branch : branches) length += length_of(branch.route);
  double drives = is_mission() ? 0 : 1;
  double waits = 60 + shift.duration + (battery.range > 0 ? 10 * battery.charge_time : 0);
  for (const auto& [goal, t] : goals) {
    waits += t + goal.seconds;
    for (const RouteStep& step : goal.steps) waits += step.seconds;
    const std::size_t stops = goal.targets.size() + goal.steps.size();
    if (goal.kind == GoalKind::repeat || goal.kind == GoalKind::route ||
        goal.kind == GoalKind::charge)
      drives += goal.laps * std::max(static_cast<double>(stops), 1.0);
  }
  return waits + 4 * drives * length / cruising_speed();
}

std::optional<Vec2> Scenario::destination() const {
  if (mode == Mode::calibrate) return std::nullopt;
  if (!is_mission()) return route.back().pose.position;
  const auto changes_order = [](const TimedGoal& timed) {
    const Goal& goal = timed.goal;
    return goal.is_urgent || goal.kind == GoalKind::schedule || goal.kind == GoalKind::charge ||
           goal.if_blocked == IfBlocked::skip;
  };
  if (battery.range > 0 || std::ranges::any_of(goals, changes_order)) return std::nullopt;
  const auto drives = [](const TimedGoal& timed) { return timed.goal.kind == GoalKind::repeat; };
  const auto last = std::find_if(goals.rbegin(), goals.rend(), drives);
  if (last == goals.rend() || last->goal.targets.empty()) return std::nullopt;
  for (const Place& place : places) {
    if (place.name == last->goal.targets.back().place) return place.position;
  }
  return std::nullopt;
}

std::vector<Pose2> stations_of(const Scenario& scenario, double spacing) {
  std::vector<Pose2> stations = stations_along(scenario.route, spacing);
  for (const Branch& branch : scenario.branches) {
    const std::vector<Pose2> more = stations_along(branch.route, spacing);
    stations.insert(stations.end(), more.begin(), more.end());
  }
  return stations;
}

void declare(Settings& settings, Scenario& scenario) {
  settings.add_choice("mode", scenario.mode, {"repeat", "follow", "goto", "explore", "calibrate"},
                      "What the robot does");
  settings.add("merge", scenario.closes_loop, "Whether the route ends by merging into itself");
  settings.add("period", scenario.period, "s", {0.01, 1}, "Time between observations");
  settings.add("time_limit", scenario.time_limit, "s", {0, 1e6},
               "When the drive fails; 0 allows a minute and four times the route's own time");
  settings.add("teach_hour", scenario.teach_hour, "h", {0, 24},
               "The time of day that a camera sees in the teach");
  settings.add("hour", scenario.hour, "h", {0, 24}, "And in the drive");
  settings.add("wind", scenario.wind, "", {0, 20},
               "How much plants sway before a camera in the drive");
  settings.add("time_lapse", scenario.time_lapse, "", {0, 3600},
               "How fast the sun moves on from `hour`: 0 not at all, and 1 as it really does");
  settings.add(
      "winter", scenario.winter, "", {0, 1},
      "How far summer has turned for a camera in the drive: leaves fall, and from 0.5 snow");
  declare(settings, scenario.laser);
  declare(settings, scenario.odometry);
  declare(settings, scenario.gnss);
  declare(settings, scenario.battery);
  declare(settings, scenario.shift);
  declare(settings, scenario.actuators);
  declare(settings, scenario.mount_error);
}

}  // namespace retrace::sim
