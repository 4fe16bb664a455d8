#include <fmt/format.h>

#include "retrace/cli/commands/map.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/memory_file.hpp"
#include "retrace/formats/mission_json.hpp"
#include "retrace/map/layout.hpp"
#include "retrace/map/places.hpp"
#include "retrace/map/spans.hpp"
#include "retrace/map/upkeep.hpp"
#include "retrace/navigation/staleness.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::cli {
namespace {

struct ListArguments {
  std::filesystem::path map;
  std::optional<std::filesystem::path> state;
  JobOptions jobs;
  SharedArguments shared;
};

/// A line for each item, or a list in JSON.
class Listing {
 public:
  void add(const formats::Json& json, const std::string& line) {
    json_.add(json);
    text_ += formats::printable(line) + '\n';
  }
  void print(const ListArguments& arguments, const std::string& if_empty) const {
    if (arguments.shared.json)
      return print_result(formats::indented_json(formats::Json(json_).text) + '\n');
    print_result(text_.empty() ? if_empty + '\n' : text_);
  }

 private:
  formats::JsonList json_;
  std::string text_;
};

using map::span_in_words;

void run_places(const ListArguments& arguments) {
  show_places(open_map(arguments.map)->graph(), arguments.shared);
}

void run_rules(const ListArguments& arguments) {
  const std::unique_ptr<const Map> map = open_map(arguments.map);
  const PoseGraph& graph = map->graph();
  Listing listing;
  for (const Span& span : map::spans_with_rules(graph)) {
    formats::JsonObject rules = formats::rules_json(graph.rules().after(span.from));
    const std::string line = span_in_words(graph, span) + ": " + rules.str();
    listing.add(
        rules.add("from", formats::spot_json(span.from)).add("to", formats::spot_json(span.to)),
        line);
  }
  listing.print(arguments, "The map has no rules.");
}

void run_routes(const ListArguments& arguments) {
  const std::unique_ptr<const Map> map = open_map(arguments.map);
  Listing listing;
  for (const auto& [name, steps] : map->graph().markings().routes) {
    const formats::Json json = formats::steps_json(steps);
    listing.add(formats::JsonObject().add("name", name).add("steps", json),
                name + ": " + json.text);
  }
  listing.print(arguments, "The map has no routes.");
}

void run_stale(const ListArguments& arguments) {
  if (!(arguments.jobs.stale_days > 0)) formats::refuse("--days must be above 0");
  const std::unique_ptr<const Map> map = open_map(arguments.map);
  const PoseGraph& graph = map->graph();
  Visits visits;
  if (const auto& state = arguments.state) {
    if (!is_directory(*state)) formats::refuse("{}: no such folder", state->string());
    visits = formats::read_visits(*state / StateFolder::kLearned)[map::fingerprint_of(graph)];
  }
  Listing listing;
  for (const StaleStretch& stale :
       navigation::stale_stretches(graph, visits, unix_time(), arguments.jobs)) {
    listing.add(formats::stale_json(stale),
                span_in_words(graph, stale.span) +
                    (stale.needs_teaching ? ": it no longer looks as it did; teach it again"
                                          : fmt::format(": not driven for {:.0f} days; drive it",
                                                        stale.age / 86400)));
  }
  listing.print(arguments, "No way is known to be stale.");
}

ListArguments& add_list(Parser& command, void (*run)(const ListArguments&)) {
  ListArguments& arguments = command.runs(run);
  command.required("map", arguments.map, "The map");
  command.flag("--json", arguments.shared.json, "Print the result as JSON");
  return arguments;
}

}  // namespace

void show_places(const PoseGraph& graph, const SharedArguments& shared) {
  const map::Layout layout = map::taught_layout(graph);
  report::Page page;
  const auto add = [&](const std::string& name) {
    const Spot spot = map::spot_of(graph, {name});
    const Station station = map::station_of(graph, {name});
    const Vec3 at = map::position_of(graph, layout, spot);
    page.summary.add_text(
        name, name,
        fmt::format(
            "{}+{:.2f} at {:.2f},{:.2f}{}{}", spot.vertex, spot.along, at.x + 0.0, at.y + 0.0,
            station.yaw ? fmt::format(", facing {:.2f} rad from the teach", *station.yaw + 0.0)
                        : "",
            station.is_charger ? ", a charger" : ""));
  };
  for (const char* name : {"start", "end"}) add(name);
  for (const auto& place : graph.places()) add(place.first);
  present(page, shared);
}

void add_map_lists(Parser& parent) {
  Parser places = parent.command("places", "List the named places");
  add_list(places, run_places);
  Parser rules = parent.command("rules", "List the stretches that have rules");
  add_list(rules, run_rules);
  Parser routes = parent.command("routes", "List the named routes");
  add_list(routes, run_routes);
  Parser stale = parent.command("stale", "List the ways that should be driven or taught again");
  ListArguments& arguments = add_list(stale, run_stale);
  stale.option("--state", arguments.state, "The folder of the robot that drives them");
  stale.option("--days", arguments.jobs.stale_days,
               "After how long an undriven way is stale; 14 by default");
}

}  // namespace retrace::cli
