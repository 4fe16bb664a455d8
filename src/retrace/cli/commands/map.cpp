#include "retrace/cli/commands/map.hpp"

#include <fmt/core.h>

#include "retrace/cli/commands/commands.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/cli/support/terminal.hpp"
#include "retrace/core/error.hpp"
#include "retrace/map/display.hpp"
#include "retrace/map/upkeep.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::cli {
namespace {

struct UpkeepArguments {
  std::filesystem::path map;
  int keep = 1;
  SharedArguments shared;
};

void run_map_check(const UpkeepArguments& arguments) {
  const std::vector<std::string> damage = check_map(arguments.map);
  for (const std::string& line : damage) tell_user(line);
  report::Page page;
  page.summary.add_text("state", "State", damage.empty() ? "whole" : "damaged");
  page.summary.add_count("faults", "Faults", damage.size());
  present(page, arguments.shared);
  if (!damage.empty()) throw JobError(arguments.map.string() + " is damaged");
}

void run_map_teacher(const UpkeepArguments& arguments) {
  const Footprint body = robot_of(arguments.shared).robot.footprint;
  const std::unique_ptr<Map> map = edit_map(arguments.map);
  std::size_t count = 0;
  for (const RunId run : map::taught_runs(map->graph())) {
    if (map->graph().bodies().contains(run)) continue;
    map->graph().set_body(run, body);
    ++count;
  }
  map->commit();
  report::Page page;
  page.summary.add_count("teaches", "Teaches that had no outline", count);
  present(page, arguments.shared);
}

void run_map_prune(const UpkeepArguments& arguments) {
  if (arguments.keep < 0)
    throw InputError(fmt::format("--keep is {}; it must be 0 or more", arguments.keep));
  report::Page page;
  {
    const std::unique_ptr<Map> map = edit_map(arguments.map);
    page.summary.add_count("dropped", "Experiences dropped",
                           map::prune_experiences(*map, arguments.keep));
    page.summary.add_count("kept", "Experiences kept", map->graph().experiences().size());
    map->commit();
  }
  compact_map(arguments.map);
  page.summary.add_count("bytes", "Bytes", file_size(arguments.map));
  present(page, arguments.shared);
}

UpkeepArguments& add_upkeep(Parser& command, void (*run)(const UpkeepArguments&)) {
  UpkeepArguments& arguments = command.runs(run);
  command.required("map", arguments.map, "The map");
  command.flag("--json", arguments.shared.json, "Print the result as JSON");
  return arguments;
}

}  // namespace

void add_map(Parser& program) {
  Parser parent = program.command("map", "Check, label, edit, export or prune a Retrace map");
  Parser check = parent.command("check", "Read all of a map, and name any damage");
  add_upkeep(check, run_map_check);
  add_map_lists(parent);
  add_map_labels(parent);
  add_map_edits(parent);
  add_map_export(parent);
  Parser teacher = parent.command("teacher", "Say which robot drove the teaches that do not know");
  teacher.required("--robot", add_upkeep(teacher, run_map_teacher).shared.robot, "Its YAML file");
  Parser prune = parent.command("prune", "Drop old experiences; what was taught always stays");
  prune.option("--keep", add_upkeep(prune, run_map_prune).keep,
               "How many of each vertex's newest to keep; 1 by default");
}

}  // namespace retrace::cli
