#include "retrace/navigation/explore.hpp"

#include "retrace/cli/commands/commands.hpp"
#include "retrace/cli/support/connection.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/cli/support/routeless_drive.hpp"

namespace retrace::cli {
namespace {

void run_explore(const RoutelessArguments& arguments) {
  const Robot robot = robot_for_link(arguments.shared);
  const NavigationOptions options = driving_options(arguments.shared, robot);
  present(drive_without_route(make_explore(robot, options), robot, options, arguments, "Exploring"),
          arguments.shared);
}

}  // namespace

void add_explore(Parser& program) {
  Parser command = program.command("explore", "Keep to the middle of open space, with no goal");
  add_routeless_options(command, command.runs(run_explore));
}

}  // namespace retrace::cli
