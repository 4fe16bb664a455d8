#include "retrace/navigation/mission.hpp"

#include <utility>

#include "retrace/cli/commands/commands.hpp"
#include "retrace/cli/support/post.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/cli/support/run_loop.hpp"
#include "retrace/cli/support/terminal.hpp"
#include "retrace/formats/goal_file.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/map/upkeep.hpp"
#include "retrace/report/taught_map.hpp"

namespace retrace::cli {
namespace {

struct MissionArguments {
  std::filesystem::path map;
  std::optional<std::filesystem::path> goals;
  SharedArguments shared;
};

/// Those of a file that the agenda has taken once are not given again.
std::vector<Goal> new_goals(const std::filesystem::path& file, Agenda* agenda,
                            const PoseGraph& graph) {
  std::vector<Goal> goals;
  for (const Yaml& item : Yaml::read(file).items()) goals.push_back(formats::read_goal(item));
  if (agenda == nullptr) return goals;
  std::uint64_t hash = 0xcbf29ce484222325;  // FNV-1a, which no library's version changes
  for (const unsigned char letter : formats::json_list(goals, formats::goal_json).text)
    hash = (hash ^ letter) * 0x100000001b3;
  const std::string digest = std::to_string(hash);
  const bool is_same_map = agenda->map == 0 || agenda->map == map::fingerprint_of(graph);
  if (std::exchange(agenda->goal_file, digest) != digest || !is_same_map) return goals;
  tell_user(file.string() +
            ": its goals were taken in an earlier run with this --state, and are not given again");
  return {};
}

void run_mission(const MissionArguments& arguments) {
  const SharedArguments& shared = arguments.shared;
  const Robot robot = robot_for_link(shared);
  NavigationOptions options = driving_options(shared, robot);
  if (WorkFiles* work = shared.state.work()) options.agenda = work->open_agenda();
  Post post(shared, arguments.map, robot, options);
  const std::vector<Goal> goals =
      arguments.goals ? new_goals(*arguments.goals, options.agenda.get(), post.map().graph())
                      : std::vector<Goal>{};
  Navigator& navigator = post.begin(goals);

  RunLoop loop(shared, robot);
  loop.after_step([&post](const Observation& observation) { post.follow(observation); });
  loop.serve_link(navigator, post.join(open_link(shared, robot)));

  report::Page page = loop.conclude("A mission on " + arguments.map.filename().string());
  loop.tally().add_driving(page.summary);
  loop.tally().add_localization(page.summary);
  if (shared.out) report::draw_map(page.scene, post.map());
  present(page, shared);
}

}  // namespace

void add_mission(Parser& program) {
  Parser command = program.command("mission", "Teach and drive as the goals on the link say");
  MissionArguments& arguments = command.runs(run_mission);
  command.required("--map", arguments.map, "The map, which the first teach creates if need be");
  command.option("--goals", arguments.goals, "A YAML or JSON list of goals to begin with");
  Post::add_option(command, arguments.shared);
  add_link_options(command, arguments.shared);
  add_driving_options(command, arguments.shared);
}

}  // namespace retrace::cli
