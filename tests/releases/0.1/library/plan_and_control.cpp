// The sliding-window planner with the MPC, for a system that has its own pose and perception.

#include <cstdio>

#include "retrace/control/actuator_model.hpp"
#include "retrace/control/controller.hpp"
#include "retrace/planning/planner.hpp"
#include "retrace/route/route.hpp"

int main() {
  using namespace retrace;
  constexpr double kPeriod = 0.1;
  constexpr double kMargin = 0.3;
  const Robot robot{.footprint = Footprint::box(-0.5, 0.5, 0.35)};
  const std::vector<Waypoint> waypoints{{.pose = {{0, 0}}}, {.pose = {{15, 0}}}};
  const Route route(waypoints, /*corridor=*/2.5);
  const ObstacleField obstacles({{.centre = {7, 0.2}, .radius = 0.5}});

  Planner planner(robot, kMargin, {}, /*seed=*/1);
  Controller controller(robot, kMargin, {});
  ActuatorModel actuators(robot);
  Pose2 pose;
  double progress = 0;
  for (int step = 0; step < 400 && progress < route.length() - 0.05; ++step) {
    const Plan& plan = planner.update(route.frame_from(0), progress, pose, obstacles);
    if (plan.wait_at) return 1;
    const Track track(plan.path);
    const Control control = controller.step({.track = track,
                                             .obstacles = obstacles,
                                             .pose = pose,
                                             .s = track.project(pose, 0, 0.5),
                                             .actuators = actuators.state(),
                                             .period = kPeriod});

    // In place of a robot.
    actuators.send(control.command);
    actuators.advance(kPeriod);
    pose = pose * arc(kPeriod * actuators.state().speed, kPeriod * actuators.state().turn);

    progress = track.at(track.project(pose, 0, 0.5)).p;
    if (step % 10 == 0) std::printf("%5.2f %5.2f\n", pose.position.x, pose.position.y);
  }
  return distance(pose.position, {15, 0}) < 0.1 ? 0 : 1;
}
