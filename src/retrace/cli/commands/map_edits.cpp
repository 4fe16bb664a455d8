#include <chrono>
#include <utility>

#include "retrace/cli/commands/map.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/cli/support/targets.hpp"
#include "retrace/cli/support/terminal.hpp"
#include "retrace/formats/goal_file.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/text/times.hpp"
#include "retrace/map/display.hpp"
#include "retrace/map/edits.hpp"
#include "retrace/store/claim.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::cli {
namespace {

struct EditArguments {
  std::filesystem::path map;
  Goal goal;
  std::vector<std::string> places;
  std::optional<std::string> until;
  std::optional<std::string> cover;
  std::optional<std::filesystem::path> steps;
  SharedArguments shared;
};

void run_edit(const EditArguments& arguments) {
  Goal goal = arguments.goal;
  goal.targets = parse_targets(arguments.places);
  if (arguments.until && goal.within) formats::refuse("give --until or --seconds, and not both");
  if (arguments.until) goal.until = formats::parse_date_time(*arguments.until);
  if (goal.kind == GoalKind::route) {
    if (arguments.steps && (arguments.cover || !goal.targets.empty()))
      formats::refuse("--steps holds the whole route, and takes no places or --cover");
    if (arguments.steps) goal.steps = formats::read_steps(Yaml::read(*arguments.steps));
    if (arguments.cover) {
      goal.steps.emplace_back().kind = RouteStep::Kind::cover;
      goal.steps.back().name = *arguments.cover;
    }
    for (const Target& target : std::exchange(goal.targets, {}))
      goal.steps.push_back({.target = target});
  }
  const std::unique_ptr<Map> map = edit_and_save(arguments.map, goal);
  report::Page page;
  page.summary.add_text("edit", "Done", name_of(goal.kind));
  page.summary.add({"length", "The network", "m", 1}, map::taught_length(*map));
  present(page, arguments.shared);
}

EditArguments& add_edit(Parser& command, GoalKind kind, const std::string& places = "") {
  EditArguments& arguments = command.runs(run_edit);
  arguments.goal.kind = kind;
  command.required("map", arguments.map, "The map");
  if (!places.empty()) command.required("places", arguments.places, places);
  command.flag("--json", arguments.shared.json, "Print the result as JSON");
  return arguments;
}

}  // namespace

std::unique_ptr<Map> edit_and_save(const std::filesystem::path& path, const Goal& edit) try {
  std::unique_ptr<Map> map = edit_map(path);
  const std::string remark = apply_edit(*map, edit, {.clock = unix_time()});
  map->commit();
  if (!remark.empty()) tell_user(formats::printable(remark));
  return map;
} catch (const store::ClaimedError& error) {
  formats::refuse(
      "{}; send it the goal {} in its link's \"goals\", on the ROS 2 topic retrace/goal, or to its "
      "console's /api/goals",
      error.what(), formats::goal_json(edit).str());
}

double unix_time() {
  return std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch()).count();
}

void add_map_edits(Parser& parent) {
  constexpr const char* kThrough = "Two or more; it is the shortest way through them";
  Parser close = parent.command("close", "Shut a way, for good or for a time");
  EditArguments& closing = add_edit(close, GoalKind::close, kThrough);
  close.option("--until", closing.until, "When it opens again, as 2027-01-31T22:00+01:00");
  close.option("--seconds", closing.goal.within, "Or after how long");

  Parser open = parent.command("open", "Open a way again");
  add_edit(open, GoalKind::open, kThrough);

  Parser remove = parent.command("remove", "Take a way out of the network");
  add_edit(remove, GoalKind::remove,
           "Those that it leads through; or one on it, for all of it between its junctions");

  Parser discard = parent.command("discard", "Take out the last teach");
  add_edit(discard, GoalKind::discard);

  Parser route = parent.command("route", "Keep a route in the map, under a name");
  EditArguments& routing = add_edit(route, GoalKind::route);
  route.required("name", routing.goal.name, "Its name");
  route.option("places", routing.places, "Those that it passes");
  route.option("--cover", routing.cover, "Before those, it drives every way with this tag");
  route.option("--steps", routing.steps, "Or a YAML or JSON list of places and actions");

  Parser unroute = parent.command("unroute", "Forget a route");
  unroute.required("name", add_edit(unroute, GoalKind::unroute).goal.name, "Its name");

  Parser undo = parent.command("undo", "Take back the last edit or teach");
  add_edit(undo, GoalKind::undo);
}

}  // namespace retrace::cli
