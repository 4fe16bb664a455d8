#include "retrace/navigation/follow.hpp"

#include "retrace/cli/commands/commands.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/cli/support/route_arguments.hpp"
#include "retrace/cli/support/run_loop.hpp"
#include "retrace/cli/support/terminal.hpp"

namespace retrace::cli {
namespace {

struct FollowArguments {
  std::optional<std::filesystem::path> route;
  RouteFileOptions route_options;
  SharedArguments shared;
};

void run_follow(const FollowArguments& arguments) {
  const SharedArguments& shared = arguments.shared;
  check_link(shared);
  std::vector<Waypoint> route;
  if (arguments.route) {
    route =
        read_route(*arguments.route, robot_of(shared).robot, arguments.route_options, tell_user);
  }
  const Robot robot = robot_for_link(shared);
  const NavigationOptions options = driving_options(shared, robot);
  Navigator navigator(make_follow(route, robot, options), robot, options);

  RunLoop loop(shared, robot);
  loop.sketch_scans();
  loop.serve_link(navigator, open_link(shared, robot, {.paths = !arguments.route, .grid = true}));

  report::Page page =
      loop.conclude("Following " + arguments.route.value_or("paths").filename().string());
  loop.tally().add_driving(page.summary);
  if (arguments.route) page.scene.routes.push_back(report::line_of(route));
  present(page, shared);
}

}  // namespace

void add_follow(Parser& program) {
  Parser command = program.command("follow", "Drive a route file; the pose comes from elsewhere");
  FollowArguments& arguments = command.runs(run_follow);
  command.option("route", arguments.route, "The route file; without one, paths come over the link");
  add_link_options(command, arguments.shared);
  add_driving_options(command, arguments.shared);
  add_route_options(command, arguments.route_options);
}

}  // namespace retrace::cli
