#include "retrace/cli/commands/map.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/cli/support/targets.hpp"
#include "retrace/formats/geo_json.hpp"
#include "retrace/formats/goal_keys.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/map/naming.hpp"
#include "retrace/map/painting.hpp"
#include "retrace/map/places.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::cli {
namespace {

struct LabelArguments {
  std::filesystem::path map;
  std::string name;
  std::string new_name;
  std::vector<std::string> places;
  std::optional<std::string> point;
  Goal paint{.kind = GoalKind::paint};
  std::optional<double> corridor;
  std::vector<std::string> tags;
  std::array<bool, formats::kRuleSwitches.size()> switches{};
  bool resets = false;
  std::optional<std::string> facing;
  bool is_charger = false;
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

Spot spot_at(const Map& map, Vec2 point) {
  constexpr double kFarthestFromWay = 5;
  const PoseGraph& graph = map.graph();
  const VertexId near = map::nearest_spot(graph, map::taught_layout(graph), point).vertex;
  const auto [spot, T_spot_point] =
      map::foothold_near(map, near, between(graph.vertices()[near].T_map_vertex.planar(), {point}));
  const double gap = norm(T_spot_point.position);
  if (!(gap <= kFarthestFromWay))
    formats::refuse("--at is {:.1f} m from the nearest taught way", gap);
  return spot;
}

void run_name(const LabelArguments& arguments) {
  if (arguments.places.size() + (arguments.point ? 1 : 0) != 1) {
    formats::refuse("a name needs either one place or --at; see --help");
  }
  Goal goal{.kind = GoalKind::name,
            .targets = parse_targets(arguments.places),
            .name = arguments.name,
            .is_charger = arguments.is_charger};
  if (arguments.point) {
    const Spot spot =
        spot_at(*open_map(arguments.map), parse_two_numbers(*arguments.point, "X,Y in metres"));
    goal.targets = {{.vertex = spot.vertex, .along = spot.along}};
  }
  if (const std::optional<std::string>& facing = arguments.facing) {
    goal.yaw = formats::parse_number(*facing);
    goal.faces_any_way = facing == "any";
    if (facing == "along" || facing == "against") goal.turned_about = facing == "against";
    if (!goal.yaw && !goal.faces_any_way && !goal.turned_about)
      formats::refuse("--facing must be along, against, any, or a heading in radians");
  }
  show_places(edit_and_save(arguments.map, goal)->graph(), arguments.shared);
}

void run_unname(const LabelArguments& arguments) {
  show_places(
      edit_and_save(arguments.map, {.kind = GoalKind::unname, .name = arguments.name})->graph(),
      arguments.shared);
}

void run_rename(const LabelArguments& arguments) {
  const Goal rename{
      .kind = GoalKind::rename, .name = arguments.name, .new_name = arguments.new_name};
  show_places(edit_and_save(arguments.map, rename)->graph(), arguments.shared);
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
  if (arguments.resets || !arguments.tags.empty()) paint.tags = arguments.tags;
  if (arguments.resets && !paint.gate) paint.gate = "";
  for (std::size_t i = 0; i < arguments.switches.size(); ++i) {
    if (arguments.resets || arguments.switches.at(i))
      paint.*formats::kRuleSwitches.at(i).second = arguments.switches.at(i);
  }
  report::Page page;
  page.summary.add({"length", "Painted", "m", 1},
                   map::route_to_paint(edit_and_save(arguments.map, paint)->graph(), paint).length);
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
  Parser name = parent.command("name", "Name a place");
  LabelArguments& naming = add_labelling(name, run_name);
  name.required("name", naming.name, "Its new name");
  name.option("place", naming.places, "start, end, another name, or a vertex");
  name.option("--at", naming.point, "Or the taught way nearest to X,Y of the teach's trajectory");
  name.option(
      "--facing", naming.facing,
      "How to stand there: along or against the teach, any, or a heading in that trajectory, rad");
  name.flag("--charger", naming.is_charger, "The robot charges there");

  Parser rename = parent.command("rename", "Give a place another name, in the routes too");
  LabelArguments& renaming = add_labelling(rename, run_rename);
  rename.required("name", renaming.name, "Its name");
  rename.required("new-name", renaming.new_name, "One that no place has");

  Parser unname = parent.command("unname", "Forget a name");
  unname.required("name", add_labelling(unname, run_unname).name, "The name");

  Parser paint = parent.command("paint", "Set the rules of a stretch");
  LabelArguments& painting = add_labelling(paint, run_paint);
  paint.required("places", painting.places,
                 "Two or more; the shortest way through them is painted");
  paint.option("--corridor", painting.corridor, "The width to each side, m");
  paint.option("--left", painting.paint.left,
               "The width to the left, on the way from the first place, m");
  paint.option("--right", painting.paint.right, "The width to the right, m");
  paint.option("--speed", painting.paint.speed, "The speed limit, m/s");
  paint.option("--tag", painting.tags, "A tag for the payload; may be repeated");
  paint.option("--gate", painting.paint.gate, "The name of a gate, which must be granted");
  paint.flag("--one-way", painting.switches[0], "It is driven only from the first place on");
  paint.flag("--no-turning", painting.switches[1], "The robot does not turn about there");
  paint.flag("--no-reversing", painting.switches[2], "Nor drive backwards");
  paint.flag("--no-leaving", painting.switches[3], "Nor leave the line for an obstacle");
  paint.flag("--reset", painting.resets, "Restore the default of whatever is not given");

  Parser anchor = parent.command("anchor", "Place the map on Earth, for display and GeoJSON");
  anchor.required("places", add_labelling(anchor, run_anchor).places, "Two of PLACE=LAT,LON");
}

}  // namespace retrace::cli
