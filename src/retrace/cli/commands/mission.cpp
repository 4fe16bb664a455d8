#include "retrace/navigation/mission.hpp"

#include "retrace/cli/commands/commands.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/cli/support/run_loop.hpp"
#include "retrace/formats/goal_file.hpp"
#include "retrace/report/taught_map.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::cli {
namespace {

struct MissionArguments {
  std::filesystem::path map;
  std::optional<std::filesystem::path> goals;
  SharedArguments shared;
};

void run_mission(const MissionArguments& arguments) {
  const SharedArguments& shared = arguments.shared;
  const Robot robot = robot_for_link(shared);
  const NavigationOptions options = driving_options(shared, robot);
  std::vector<Goal> goals;
  if (arguments.goals) {
    for (const Yaml& item : Yaml::read(*arguments.goals).items())
      goals.push_back(formats::read_goal(item));
  }
  const std::unique_ptr<Map> map = open_or_create_map(arguments.map);
  Navigator navigator(make_mission(*map, robot, options, goals), robot, options);

  RunLoop loop(shared, robot);
  loop.serve_link(navigator);

  report::Page page = loop.conclude("A mission on " + arguments.map.filename().string());
  loop.tally().add_driving(page.summary);
  loop.tally().add_localization(page.summary);
  if (shared.out) report::draw_map(page.scene, *map);
  present(page, shared);
}

}  // namespace

void add_mission(Parser& program) {
  Parser command = program.command("mission", "Teach and drive as the goals on the link say");
  MissionArguments& arguments = command.runs(run_mission);
  command.required("--map", arguments.map, "The map, which the first teach creates if need be");
  command.option("--goals", arguments.goals, "A YAML or JSON list of goals to begin with");
  add_link_options(command, arguments.shared);
  add_driving_options(command, arguments.shared);
}

}  // namespace retrace::cli
