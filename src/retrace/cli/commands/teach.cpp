#include "retrace/cli/commands/commands.hpp"
#include "retrace/cli/support/log_arguments.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/cli/support/run_loop.hpp"
#include "retrace/cli/support/targets.hpp"
#include "retrace/cli/support/terminal.hpp"
#include "retrace/core/error.hpp"
#include "retrace/formats/previewed_log.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/report/taught_map.hpp"
#include "retrace/report/teach_grade.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::cli {
namespace {

struct TeachArguments {
  std::optional<std::filesystem::path> log;
  std::filesystem::path map;
  std::optional<std::string> near;
  bool merges = false;
  bool replaces = false;
  std::optional<std::string> merge_near;
  LogOptions log_options;
  SharedArguments shared;
};

std::vector<Goal> goals_of(const TeachArguments& arguments) {
  Goal teach{.kind = GoalKind::teach,
             .merges = arguments.merges || arguments.merge_near,
             .replaces = arguments.replaces};
  if (arguments.merge_near) teach.targets = {parse_target(*arguments.merge_near)};
  if (!arguments.near) return {teach};
  return {{.kind = GoalKind::here, .targets = {parse_target(*arguments.near)}}, teach};
}

void run_teach(const TeachArguments& arguments) {
  const SharedArguments& shared = arguments.shared;
  if (arguments.log.has_value() == shared.link.has_value()) {
    throw InputError("teach needs either a log or --link; see --help");
  }
  const NavigationOptions stated = navigation_options(shared);
  const std::unique_ptr<PreviewedLog> log =
      arguments.log ? std::make_unique<PreviewedLog>(
                          open_log_of_robot(*arguments.log, arguments.log_options, shared))
                    : nullptr;
  const Robot robot = log ? robot_for_log(shared, *log) : robot_for_link(shared);
  const NavigationOptions options = log ? log->suit(stated, robot) : stated;
  RunLoop loop(shared, robot);

  std::unique_ptr<Map> map = open_or_create_map(arguments.map);
  const PoseGraph before = map->graph();
  try {
    Navigator navigator(make_mission(*map, robot, options, goals_of(arguments)), robot, options);
    if (arguments.log) loop.read_log(navigator, *log, *arguments.log, "Teaching");
    if (!log) loop.serve_link(navigator);
  } catch (const InputError&) {
    // A log can be taught again, and half a teach would be in the way. A live drive cannot.
    if (log) take_back_teach(std::move(map), before);
    throw;
  }

  report::Page page = loop.conclude("Teaching " + arguments.map.filename().string());
  page.summary.add_count("vertices", "Vertices", map->graph().vertices().size());
  page.summary.add_text("map", "Map", arguments.map.string());
  if (map->graph().vertices().size() > before.vertices().size())
    report::add_teach_grade(page, *map);
  if (shared.out) page.scene.map = report::dots_of(*map);
  present(page, shared);
}

}  // namespace

void add_teach(Parser& program) {
  Parser command =
      program.command("teach", "Build or extend a map, from a log or live over a link");
  TeachArguments& arguments = command.runs(run_teach);
  command.option("log", arguments.log, "A recorded drive");
  command.required("--map", arguments.map, "The map file to create, or to branch from");
  command.option("--near", arguments.near, "The place where the drive begins, to look there first");
  command.flag("--merge", arguments.merges, "Join the drive's end to the way that it ends on");
  command.option("--merge-near", arguments.merge_near, "The same, looking near this place");
  command.flag("--replace", arguments.replaces,
               "Merge, and take the place of the way between the drive's ends");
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
