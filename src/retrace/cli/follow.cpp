#include "retrace/navigation/follow.hpp"

#include "retrace/cli/commands.hpp"
#include "retrace/cli/results.hpp"
#include "retrace/cli/route_arguments.hpp"
#include "retrace/cli/run_loop.hpp"
#include "retrace/cli/terminal.hpp"

namespace retrace::cli {
namespace {

struct FollowArguments {
  std::filesystem::path route;
  RouteFileOptions route_options;
  SharedArguments shared;
};

void run_follow(const FollowArguments& arguments) {
  check_link(arguments.shared);
  const Robot robot = robot_of(arguments.shared).robot;
  const NavigationOptions options = driving_options(arguments.shared, robot);
  const std::vector<Waypoint> route =
      read_route(arguments.route, robot, arguments.route_options, tell_user);
  Navigator navigator(make_follow(route, robot, options), robot, options);

  RunLoop loop(arguments.shared, robot);
  loop.sketch_scans();
  loop.serve_link(navigator);

  report::Page page = loop.conclude("Following " + arguments.route.filename().string());
  loop.tally().add_driving(page.summary);
  page.scene.routes.push_back(report::line_of(route));
  present(page, arguments.shared);
}

}  // namespace

void add_follow(Parser& program) {
  Parser command = program.command("follow", "Drive a route file; the pose comes from elsewhere");
  FollowArguments& arguments = command.runs(run_follow);
  command.required("route", arguments.route, "The route file");
  add_link_options(command, arguments.shared);
  add_driving_options(command, arguments.shared);
  add_route_options(command, arguments.route_options);
}

}  // namespace retrace::cli
