#include "retrace/navigation/goto.hpp"

#include <fmt/core.h>

#include "retrace/cli/commands/commands.hpp"
#include "retrace/cli/support/connection.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/cli/support/routeless_drive.hpp"
#include "retrace/cli/support/terminal.hpp"
#include "retrace/core/error.hpp"
#include "retrace/formats/obstacle_file.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::cli {
namespace {

struct GotoArguments {
  std::vector<std::string> to;
  std::optional<std::filesystem::path> obstacles;
  RoutelessArguments drive;
};

Vec2 parse_waypoint(std::string_view text) {
  constexpr double kFarthestWaypoint = 2e7;
  const std::size_t comma = text.find(',');
  if (comma != std::string_view::npos && comma == text.rfind(',')) {
    const std::optional<double> x = formats::parse_number(formats::trimmed(text.substr(0, comma)));
    const std::optional<double> y = formats::parse_number(formats::trimmed(text.substr(comma + 1)));
    if (x && y && norm({*x, *y}) <= kFarthestWaypoint) return {*x, *y};
  }
  throw InputError(fmt::format(
      "--to is {}; it must be X,Y in metres, as in --to=-2.5,10, within 20,000 km of the origin",
      text));
}

std::vector<Disc> known_obstacles(const std::optional<std::filesystem::path>& path) {
  if (!path) return {};
  const auto obstacles = formats::read_obstacles(*path, tell_user);
  const auto* grid = std::get_if<OccupancyGrid>(&obstacles);
  return grid != nullptr ? discs_covering(*grid) : std::get<std::vector<Disc>>(obstacles);
}

void run_goto(const GotoArguments& arguments) {
  const SharedArguments& shared = arguments.drive.shared;
  std::vector<Vec2> waypoints(arguments.to.size());
  std::transform(arguments.to.begin(), arguments.to.end(), waypoints.begin(), parse_waypoint);
  const Robot robot = robot_for_link(shared);
  NavigationOptions usual;
  // A ROS robot's localizer may be slow to start.
  if (shared.link == "ros2") usual.go_to.pose_wait = 10;
  const NavigationOptions options = driving_options(shared, robot, usual);

  report::Page page = drive_without_route(
      make_goto(waypoints, known_obstacles(arguments.obstacles), robot, options), robot, options,
      arguments.drive, "Driving to waypoints");
  // A taught drive is drawn in its map's frame, which is not that of the waypoints.
  if (!arguments.drive.map) {
    page.scene.routes.push_back(waypoints);
    page.scene.route_name = "Waypoints";
  }
  present(page, shared);
}

}  // namespace

void add_goto(Parser& program) {
  Parser command = program.command("goto", "Reach waypoints with no route or map");
  GotoArguments& arguments = command.runs(run_goto);
  command.required("--to", arguments.to, "A waypoint, as --to=X,Y; may be repeated");
  command.option("--obstacles", arguments.obstacles,
                 "Obstacles known beforehand: a ROS grid map, or a CSV of x,y,radius");
  add_routeless_options(command, arguments.drive);
}

}  // namespace retrace::cli
