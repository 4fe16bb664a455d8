#include <fmt/core.h>

#include "retrace/cli/commands/commands.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/cli/support/route_arguments.hpp"
#include "retrace/cli/support/terminal.hpp"
#include "retrace/core/error.hpp"
#include "retrace/formats/obstacle_file.hpp"
#include "retrace/planning/route_plan.hpp"
#include "retrace/report/output_file.hpp"

namespace retrace::cli {
namespace {

struct PlanArguments {
  std::filesystem::path route;
  std::filesystem::path obstacles;
  RouteFileOptions route_options;
  SharedArguments shared;
};

std::vector<Disc> obstacles_in(const std::filesystem::path& path) {
  auto obstacles = formats::read_obstacles(path, tell_user);
  if (const auto* grid = std::get_if<OccupancyGrid>(&obstacles)) return discs_covering(*grid);
  return std::get<std::vector<Disc>>(std::move(obstacles));
}

std::string plan_csv(const Path& path) {
  std::string text = "x,y,yaw,p,q\n";
  for (const PathPoint& point : path) {
    text += fmt::format("{:.6f},{:.6f},{:.6f},{:.6f},{:.6f}\n", point.pose.position.x,
                        point.pose.position.y, wrap_angle(point.pose.yaw), point.p, point.q);
  }
  return text;
}

report::Page plan_page(const RoutePlan& plan, const std::vector<Waypoint>& route,
                       const ObstacleField& obstacles) {
  report::Snapshot snapshot;
  report::Series offsets;
  double length = 0;
  double deviation = 0;
  for (const PathPoint& point : plan.path) {
    if (!snapshot.plan.empty()) length += distance(snapshot.plan.back(), point.pose.position);
    deviation = std::max(deviation, std::abs(point.q));
    snapshot.plan.push_back(point.pose.position);
    offsets.points.push_back({point.p, point.q});
  }

  report::Page page{.title = "Plan"};
  page.summary.add_text("outcome", "Outcome", plan.blocked_at ? "blocked" : "planned");
  page.summary.add({"cost", "Cost", "", 3}, plan.cost);
  page.summary.add({"length", "Length", "m", 2}, length);
  page.summary.add({"greatest_deviation", "Greatest deviation", "m", 3}, deviation);
  page.scene.obstacles.discs = obstacles.discs();
  page.scene.routes = {report::line_of(route)};
  page.scene.snapshots = {std::move(snapshot)};
  page.plots = {{.title = "Offset from the route",
                 .x = {.label = "Along the route, m"},
                 .y = {.label = "To the left, m", .least_span = 0.1},
                 .series = {std::move(offsets)}}};
  return page;
}

void run_plan(const PlanArguments& arguments) {
  const NavigationOptions options = navigation_options(arguments.shared);
  const Robot robot = robot_of(arguments.shared).robot;
  const std::vector<Waypoint> waypoints =
      read_route(arguments.route, robot, arguments.route_options, tell_user);
  const Route route(waypoints, options.corridor);
  route.require_drivable_by(robot);
  const ObstacleField obstacles(obstacles_in(arguments.obstacles));

  const RoutePlan plan =
      plan_route(route, robot, obstacles, options.margin, options.planner, options.seed);
  if (arguments.shared.out)
    report::write_file(*arguments.shared.out / "plan.csv", plan_csv(plan.path));
  present(plan_page(plan, waypoints, obstacles), arguments.shared);
  if (plan.blocked_at) {
    const Vec2 place = plan.path.back().pose.position;
    throw JobError(
        fmt::format("no way within the corridor passes the obstacle at ({:.2f}, {:.2f}), "
                    "{:.1f} m along the route",
                    place.x, place.y, *plan.blocked_at));
  }
}

}  // namespace

void add_plan(Parser& program) {
  Parser command = program.command("plan", "Plan one way along a route, round known obstacles");
  PlanArguments& arguments = command.runs(run_plan);
  command.required("route", arguments.route, "The route file");
  command.required("--obstacles", arguments.obstacles, "A ROS grid map, or a CSV of x,y,radius");
  command.option("--robot", arguments.shared.robot, "The robot file; without it, a point");
  add_route_options(command, arguments.route_options);
  add_clearance_options(command, arguments.shared);
  add_setting_options(command, arguments.shared);
  add_output_options(command, arguments.shared);
}

}  // namespace retrace::cli
