#include "retrace/map/edits.hpp"

#include <fmt/format.h>

#include <utility>

#include "retrace/map/names.hpp"
#include "retrace/map/naming.hpp"
#include "retrace/map/painting.hpp"
#include "retrace/map/places.hpp"
#include "retrace/map/removal.hpp"

namespace retrace {
namespace {

std::string keep_route(const PoseGraph& graph, const Goal& goal, Markings& markings) {
  map::require_name("a route's", goal.name);
  if (goal.steps.empty()) throw InputError("a route needs steps");
  map::stops_of(graph, {.steps = goal.steps}, {});
  const auto found = map::find_named(markings.routes, goal.name);
  if (found == markings.routes.end()) {
    markings.routes.emplace(goal.name, goal.steps);
    return "";
  }
  const bool is_same = std::exchange(found->second, goal.steps) == goal.steps;
  return is_same ? ""
                 : fmt::format("the earlier route {} has been replaced", map::in_quotes(goal.name));
}

void forget_route(const std::string& name, Markings& markings) {
  const auto found = map::find_named(markings.routes, name);
  if (found == markings.routes.end())
    throw InputError("the map has no route called " + map::in_quotes(name));
  markings.routes.erase(found);
}

std::string undo_edit(PoseGraph& graph) {
  const std::optional<Undo> undo = graph.undo();
  if (!undo) throw InputError("there is nothing to undo; only the last edit can be");
  graph.set_markings(undo->markings, std::nullopt);
  return "undone: " + undo->edit;
}

std::string edit_in_words(const Goal& goal) {
  std::string words = name_of(goal.kind);
  if (!goal.name.empty()) return words + ' ' + goal.name;
  for (const Target& target : goal.targets)
    words += ' ' + (target.place.empty() ? std::to_string(target.vertex) : target.place);
  return words.substr(0, 200);
}

}  // namespace

bool is_edit(GoalKind kind) {
  using enum GoalKind;
  return kind == name || kind == unname || kind == paint || (kind >= close && kind <= unroute);
}

std::string apply_edit(Map& map, const Goal& goal, const EditContext& context) {
  PoseGraph& graph = map.graph();
  Markings markings = graph.markings();
  std::string remark;
  switch (goal.kind) {
    case GoalKind::name:
      remark = map::name_place(map, goal, context, markings);
      break;
    case GoalKind::unname:
      map::unname_place(goal.name, markings);
      break;
    case GoalKind::rename:
      map::rename_place(goal.name, goal.new_name, markings);
      break;
    case GoalKind::paint:
      map::paint_ways(graph, goal, markings.rules);
      break;
    case GoalKind::close:
    case GoalKind::open:
      map::close_ways(graph, goal, context.clock, markings.rules);
      break;
    case GoalKind::remove:
      map::remove_ways(graph, goal, markings.rules);
      break;
    case GoalKind::discard:
      map::discard_teach(graph, markings.rules);
      break;
    case GoalKind::route:
      remark = keep_route(graph, goal, markings);
      break;
    case GoalKind::unroute:
      forget_route(goal.name, markings);
      break;
    case GoalKind::undo:
      return undo_edit(graph);
    default:
      throw InputError(fmt::format("{} is no edit of a map", name_of(goal.kind)));
  }
  const bool removes = goal.kind == GoalKind::remove || goal.kind == GoalKind::discard;
  graph.set_markings(std::move(markings), Undo{edit_in_words(goal), graph.markings()});
  return removes ? map::places_cut_off(graph) : remark;
}

}  // namespace retrace
