#include "retrace/cli/commands/map.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/cli/support/targets.hpp"
#include "retrace/formats/geo_json.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/map/places.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::cli {
namespace {

struct LabelArguments {
  std::filesystem::path map;
  std::string name;
  std::vector<std::string> places;
  std::optional<std::string> point;
  Goal paint{.kind = GoalKind::paint};
  std::optional<double> corridor;
  bool resets = false;
  SharedArguments shared;
};

Vec2 parse_two_numbers(std::string_view text, std::string_view what) {
  const std::size_t comma = text.find(',');
  if (comma != std::string_view::npos) {
    const std::optional<double> x = formats::parse_number(formats::trimmed(text.substr(0, comma)));
    const std::optional<double> y = formats::parse_number(formats::trimmed(text.substr(comma + 1)));
    if (x && y && std::isfinite(*x + *y)) return {*x, *y};
  }
  formats::refuse("{} must be {}", formats::excerpt(text), what);
}

void show_places(const PoseGraph& graph, const SharedArguments& shared) {
  const map::Layout layout = map::taught_layout(graph);
  report::Page page;
  const auto add = [&](const std::string& name, Spot spot) {
    const Vec3 at = map::position_of(graph, layout, spot);
    page.summary.add_text(
        name, name,
        fmt::format("{}+{:.2f} at {:.2f},{:.2f}", spot.vertex, spot.along, at.x + 0.0, at.y + 0.0));
  };
  for (const char* name : {"start", "end"}) add(name, map::spot_of(graph, {name}));
  for (const auto& [name, spot] : graph.places()) add(name, spot);
  present(page, shared);
}

void run_places(const LabelArguments& arguments) {
  show_places(open_map(arguments.map)->graph(), arguments.shared);
}

void run_name(const LabelArguments& arguments) {
  constexpr double kFarthestFromWay = 5;
  if (arguments.places.size() + (arguments.point ? 1 : 0) != 1) {
    formats::refuse("a name needs either one place or --at; see --help");
  }
  const std::unique_ptr<Map> map = edit_map(arguments.map);
  PoseGraph& graph = map->graph();
  Spot spot;
  if (arguments.point) {
    const Vec2 point = parse_two_numbers(*arguments.point, "X,Y in metres");
    const map::Layout layout = map::taught_layout(graph);
    spot = map::nearest_spot(graph, layout, point);
    const Vec3 at = map::position_of(graph, layout, spot);
    const double gap = distance({at.x, at.y}, point);
    if (!(gap <= kFarthestFromWay))
      formats::refuse("--at is {:.1f} m from the nearest taught way", gap);
  } else {
    spot = map::spot_of(graph, parse_target(arguments.places.front()));
  }
  map::name_place(graph, arguments.name, spot);
  map->commit();
  show_places(graph, arguments.shared);
}

void run_unname(const LabelArguments& arguments) {
  const std::unique_ptr<Map> map = edit_map(arguments.map);
  map::unname_place(map->graph(), arguments.name);
  map->commit();
  show_places(map->graph(), arguments.shared);
}

void run_paint(const LabelArguments& arguments) {
  Goal paint = arguments.paint;
  paint.targets = parse_targets(arguments.places);
  if (!paint.left) paint.left = arguments.corridor;
  if (!paint.right) paint.right = arguments.corridor;
  for (std::optional<double>* value : {&paint.left, &paint.right, &paint.speed}) {
    if (!(value->value_or(0) >= 0))
      formats::refuse("widths and speeds must be 0 or more; --reset removes them");
    if (arguments.resets && !*value) *value = -1;
  }
  const std::unique_ptr<Map> map = edit_map(arguments.map);
  report::Page page;
  page.summary.add({"length", "Painted", "m", 1}, map::paint_ways(map->graph(), paint));
  map->commit();
  present(page, arguments.shared);
}

void run_anchor(const LabelArguments& arguments) {
  const std::unique_ptr<Map> map = edit_map(arguments.map);
  PoseGraph& graph = map->graph();
  std::vector<std::pair<Spot, formats::GeoPoint>> ties;
  for (const std::string& tie : arguments.places) {
    const std::size_t equals = tie.rfind('=');
    if (equals == std::string::npos)
      formats::refuse("{} must be PLACE=LAT,LON", formats::excerpt(tie));
    const Vec2 degrees = parse_two_numbers(tie.substr(equals + 1), "LAT,LON in degrees");
    ties.emplace_back(map::spot_of(graph, parse_target(tie.substr(0, equals))),
                      formats::valid_place({.latitude = degrees.x, .longitude = degrees.y}));
  }
  if (ties.size() != 2) formats::refuse("an anchor needs two places, each as PLACE=LAT,LON");
  const GeoAnchor anchor = formats::anchor_between(graph, map::relaxed_layout(graph), ties[0].first,
                                                   ties[0].second, ties[1].first, ties[1].second);
  graph.set_anchor(anchor);
  map->commit();
  report::Page page;
  page.summary.add_count("vertex", "Vertex", anchor.vertex);
  page.summary.add_text("position", "Position",
                        fmt::format("{:.8f},{:.8f}", anchor.latitude, anchor.longitude));
  page.summary.add({"yaw", "Yaw from east", "rad", 4}, anchor.yaw);
  present(page, arguments.shared);
}

LabelArguments& add_labelling(Parser& command, void (*run)(const LabelArguments&)) {
  LabelArguments& arguments = command.runs(run);
  command.required("map", arguments.map, "The map");
  command.flag("--json", arguments.shared.json, "Print the result as JSON");
  return arguments;
}

}  // namespace

void add_map_labels(Parser& parent) {
  Parser places = parent.command("places", "List the named places");
  add_labelling(places, run_places);

  Parser name = parent.command("name", "Name a place");
  LabelArguments& naming = add_labelling(name, run_name);
  name.required("name", naming.name, "Its new name");
  name.option("place", naming.places, "start, end, another name, or a vertex");
  name.option("--at", naming.point, "Or the taught way nearest to X,Y of the teach's trajectory");

  Parser unname = parent.command("unname", "Forget a name");
  unname.required("name", add_labelling(unname, run_unname).name, "The name");

  Parser paint = parent.command("paint", "Set the corridor or the speed limit of a stretch");
  LabelArguments& painting = add_labelling(paint, run_paint);
  paint.required("places", painting.places,
                 "Two or more; the shortest way through them is painted");
  paint.option("--corridor", painting.corridor, "The width to each side, m");
  paint.option("--left", painting.paint.left,
               "The width to the left, on the way from the first place, m");
  paint.option("--right", painting.paint.right, "The width to the right, m");
  paint.option("--speed", painting.paint.speed, "The speed limit, m/s");
  paint.flag("--reset", painting.resets, "Restore the default of whatever is not given");

  Parser anchor = parent.command("anchor", "Place the map on Earth, for display and GeoJSON");
  anchor.required("places", add_labelling(anchor, run_anchor).places, "Two of PLACE=LAT,LON");
}

}  // namespace retrace::cli
