#include "retrace/navigation/driving/route_driver.hpp"

#include <algorithm>
#include <utility>

#include "retrace/core/settings.hpp"
#include "retrace/navigation/driving/cruising_speed.hpp"

namespace retrace::navigation {
namespace {

/// Obstacles matter somewhat beyond the planner's window, whose end moves in steps.
constexpr double kBeyondWindow = 6;

/// The plan must reach past the controller's horizon, and past the place where it could stop.
NavigationOptions with_enough_horizon(NavigationOptions options, const Robot& robot) {
  const double speed = cruising_speed_of(robot, options);
  const double needed = speed * options.controller.steps * options.controller.step +
                        square(speed) / robot.limits.accel + 3 * robot.least_turn_radius();
  options.planner.horizon = std::max(options.planner.horizon, needed);
  return options;
}

}  // namespace

RouteDriver::RouteDriver(const std::vector<Waypoint>& route, const Robot& robot,
                         const NavigationOptions& options)
    : robot_(validated(robot)),
      options_(with_enough_horizon(validated(options), robot)),
      course_(route, robot, options.corridor),
      surroundings_(robot.footprint, options.margin, horizon() + kBeyondWindow),
      tactics_(course_, robot, options_, cruising_speed_of(robot, options)),
      follower_(robot, options.margin, options.controller) {
  if (!robot.is_car()) follower_.expect(course_.looseness());
}

void RouteDriver::reroute(const std::vector<Waypoint>& route, std::size_t near_waypoint) {
  course_ = Course(route, robot_, options_.corridor);
  resume_at(near_waypoint);
}

Command RouteDriver::step(const Tick& tick, const Pose2& T_route_robot,
                          const std::optional<Sighting>& sighting, Guidance& guidance) {
  const Stretch stretch = locate(tick, T_route_robot);
  const Scene scene = perceive(sighting, stretch);
  const Manoeuvre manoeuvre = plan(stretch, scene);
  Command command = control(manoeuvre, stretch, scene);
  guidance = describe(stretch, scene);
  return command;
}

Stretch RouteDriver::locate(const Tick& tick, const Pose2& T_route_robot) {
  follower_.observe(tick, T_route_robot);
  const std::optional<double> near = std::exchange(resume_near_, std::nullopt);
  if (near || state() == DriverState::entering) {
    const Route::Entry entry =
        near ? route().enter_near(*near, T_route_robot) : route().enter(T_route_robot);
    if (!tactics_.place(entry, tick, T_route_robot)) follower_.reset();
  }
  tactics_.advance(tick, T_route_robot);
  return {.tick = tick,
          .pose = T_route_robot,
          .progress = course_.progress(),
          .speed_limit = course_.speed_limits().at(
              course_.progress(), cruising_speed_of(robot_, options_), robot_.limits.accel / 2,
              2 * (tick.reaction_time + tick.period)),
          .is_resting = follower_.is_resting(),
          .looseness = follower_.looseness()};
}

Scene RouteDriver::perceive(const std::optional<Sighting>& sighting, const Stretch& stretch) {
  if (sighting) surroundings_.observe(*sighting, stretch.pose, stretch.tick.t);
  std::vector<Mover> movers = surroundings_.movers(stretch.tick.t);
  surroundings_.arrange(stretch.pose, route(), stretch.progress,
                        tactics_.lanes(stretch.pose, movers), tactics_.allowance(stretch));
  return {surroundings_.field(),  surroundings_.field_to_plan_in(),
          surroundings_.slopes(), surroundings_.changes(),
          std::move(movers),      surroundings_.changes_in_view()};
}

Command RouteDriver::control(const Manoeuvre& manoeuvre, const Stretch& stretch,
                             const Scene& scene) {
  if (!manoeuvre.track || manoeuvre.is_new_leg) follower_.reset();
  if (!manoeuvre.track) return halt(manoeuvre.state, manoeuvre.reason);

  auto [command, scheduled_speed] = follower_.follow(
      {.track = *manoeuvre.track,
       .s = manoeuvre.s,
       .obstacles = scene.obstacles,
       .cruising_speed = stretch.speed_limit,
       .route_end = route().length(),
       .obstacle_distance = surroundings_.distance_to_changes(stretch.pose),
       .keeps_to_plan = manoeuvre.keeps_to_plan,
       .ground = [this](double p) {
         return state() == DriverState::backing_up ? Ground{} : course_.ground_at(p);
       }});
  scheduled_speed_ = scheduled_speed;
  if (command.state == DriveState::driving) {
    command.reason = manoeuvre.reason;
    if (manoeuvre.is_stalled && follower_.predicted_motion() <= 2 * kRealProgress) {
      command = halt(DriveState::waiting, "there is too little room to follow the plan");
    }
  }
  if (command.state == DriveState::waiting) tactics_.note_no_motion();
  return command;
}

Guidance RouteDriver::describe(const Stretch& stretch, const Scene& scene) const {
  const Path& path = tactics_.path();
  const PathPoint here = path.empty() || state() == DriverState::backing_up
                             ? course_.frame().at(course_.progress())
                             : path.front();
  const double q = here.q + dot(stretch.pose.position - here.pose.position, here.route_normal());
  Guidance guidance{.T_route_robot = stretch.pose,
                    .progress = course_.progress(),
                    .route_length = route().length(),
                    .lateral_error = q,
                    .heading_error = wrap_angle(stretch.pose.yaw - here.route_yaw),
                    .corridor_excess = std::max(q - here.corridor.left, -q - here.corridor.right),
                    .scheduled_speed = state() == DriverState::arrived ? 0 : scheduled_speed_,
                    .route = course_.line(),
                    .obstacles = scene.changes,
                    .movers = scene.movers};
  constexpr std::size_t kPlanStride = 4;
  for (std::size_t i = 0; i < path.size(); i += kPlanStride) {
    guidance.plan.push_back(path[i].pose.position);
  }
  follower_.describe(guidance);
  return guidance;
}

}  // namespace retrace::navigation
