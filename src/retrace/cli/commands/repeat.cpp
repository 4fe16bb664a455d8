#include "retrace/navigation/repeat.hpp"

#include "retrace/cli/commands/commands.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/cli/support/run_loop.hpp"
#include "retrace/cli/support/targets.hpp"
#include "retrace/core/error.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/report/taught_map.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::cli {
namespace {

struct RepeatArguments {
  std::filesystem::path map;
  std::vector<std::string> to;
  std::string route;
  int laps = 1;
  std::optional<std::string> near;
  SharedArguments shared;
};

std::vector<Goal> goals_of(const RepeatArguments& arguments, const Map& map, const Robot& robot,
                           const NavigationOptions& options) {
  Goal repeat = arguments.to.empty() && arguments.route.empty() && !arguments.near
                    ? last_teach_goal(map.graph(), robot, options)
                    : Goal{.targets = parse_targets(arguments.to), .route = arguments.route};
  if (repeat.targets.empty() && repeat.route.empty() &&
      options.network.destination == Destination::start) {
    repeat.targets = {{"start"}};
  }
  repeat.laps = arguments.laps;
  if (!arguments.near) return {repeat};
  return {{.kind = GoalKind::here, .targets = {parse_target(*arguments.near)}}, repeat};
}

void run_repeat(const RepeatArguments& arguments) {
  const SharedArguments& shared = arguments.shared;
  const Robot robot = robot_for_link(shared);
  const NavigationOptions options = driving_options(shared, robot);
  const std::shared_ptr<Map> writable =
      options.network.remember ? edit_map(arguments.map) : nullptr;
  std::shared_ptr<const Map> map = writable;
  if (!map) map = open_map(arguments.map);
  const std::vector<Goal> goals = goals_of(arguments, *map, robot, options);
  Navigator navigator(writable ? make_mission(*writable, robot, options, goals)
                               : make_mission(*map, robot, options, goals),
                      robot, options);

  RunLoop loop(shared, robot);
  loop.serve_link(navigator);

  report::Page page = loop.conclude("Repeating " + arguments.map.filename().string());
  loop.tally().add_driving(page.summary);
  loop.tally().add_localization(page.summary);
  if (shared.out) report::draw_map(page.scene, *map);
  present(page, shared);
  if (loop.tally().frames() > 0 && loop.tally().frames(Localization::localized) == 0) {
    throw JobError("never localized on " + arguments.map.string());
  }
  if (const std::shared_ptr<const MissionState>& mission = navigator.status().mission) {
    for (const GoalReport& ended : mission->ended) {
      if (ended.goal.id == goals.size() && ended.stage == GoalStage::failed)
        throw JobError(ended.reason);
    }
  }
}

}  // namespace

void add_repeat(Parser& program) {
  Parser command = program.command("repeat", "Drive the taught network");
  RepeatArguments& arguments = command.runs(run_repeat);
  command.required("--map", arguments.map, "A map from `retrace teach`");
  command.option("--to", arguments.to,
                 "A place to drive to; may be repeated. By default the last teach's end");
  command.option("--route", arguments.route, "A route of the map, in place of those");
  command.option("--laps", arguments.laps, "How many times to drive through those places");
  command.option("--near", arguments.near, "The place where the robot stands, to look there first");
  add_link_options(command, arguments.shared);
  add_driving_options(command, arguments.shared);
}

}  // namespace retrace::cli
