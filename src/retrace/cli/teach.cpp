#include "retrace/navigation/teach.hpp"

#include "retrace/cli/commands.hpp"
#include "retrace/cli/log_arguments.hpp"
#include "retrace/cli/results.hpp"
#include "retrace/cli/run_loop.hpp"
#include "retrace/cli/terminal.hpp"
#include "retrace/core/error.hpp"
#include "retrace/report/taught_map.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::cli {
namespace {

struct TeachArguments {
  std::optional<std::filesystem::path> log;
  std::filesystem::path map;
  LogOptions log_options;
  SharedArguments shared;
};

void run_teach(const TeachArguments& arguments) {
  const SharedArguments& shared = arguments.shared;
  if (arguments.log.has_value() == shared.link.has_value()) {
    throw InputError("teach needs either a log or --link; see --help");
  }
  const NavigationOptions options = navigation_options(shared);
  const std::unique_ptr<Log> log =
      arguments.log ? open_log(*arguments.log, arguments.log_options, tell_user) : nullptr;
  const Robot robot = log ? robot_for_log(shared, *log) : robot_for_link(shared);
  RunLoop loop(shared, robot);

  std::unique_ptr<Map> map = create_map(arguments.map);
  try {
    Navigator navigator(make_teach(*map, robot, options), robot, options);
    if (log) {
      loop.read_log(navigator, *log, *arguments.log, "Teaching");
    } else {
      loop.serve_link(navigator);
    }
  } catch (...) {
    // A log can be taught again, and half a map would be in the way. A live drive cannot.
    map.reset();
    std::error_code ignored;
    if (log) std::filesystem::remove(arguments.map, ignored);
    throw;
  }

  report::Page page = loop.conclude("Teaching " + arguments.map.filename().string());
  page.summary.add_count("vertices", "Vertices", map->graph().vertices().size());
  page.summary.add_text("map", "Map", arguments.map.string());
  if (shared.out) page.scene.map = report::dots_of(*map);
  present(page, shared);
}

}  // namespace

void add_teach(Parser& program) {
  Parser command = program.command("teach", "Build a map from a log, or live over a link");
  TeachArguments& arguments = command.runs(run_teach);
  command.option("log", arguments.log, "A recorded drive");
  command.required("--map", arguments.map, "The map file to create");
  command.option("--robot", arguments.shared.robot, "The robot's YAML file");
  command.option("--link", arguments.shared.link,
                 "Teach live instead of from a log: stdio or ros2");
  add_ros2_options(command, arguments.shared);
  arguments.shared.flight.add_options(command);
  add_setting_options(command, arguments.shared);
  add_recording_options(command, arguments.shared);
  add_log_options(command, arguments.log_options);
}

}  // namespace retrace::cli
