#include "retrace/sim/scenario_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "retrace/core/settings.hpp"
#include "retrace/formats/goal_file.hpp"
#include "retrace/formats/obstacle_file.hpp"
#include "retrace/formats/robot_file.hpp"
#include "retrace/formats/route_file.hpp"
#include "retrace/sim/routes.hpp"
#include "retrace/sim/scenery.hpp"

namespace retrace::sim {
namespace {

using Route = std::vector<Waypoint>;

// Bounds that keep a slip of the keyboard from filling the memory.
constexpr double kFarthest = 2e7;
constexpr double kLongestRoute = 1e5;
constexpr double kLargestBody = 1e4;
constexpr double kLargestPlant = 100;
constexpr double kLatest = 1e6;

double number_or(const Yaml& node, std::string_view key, double fallback, Span range) {
  const std::optional<Yaml> value = node.find(key);
  return value ? value->number(range.least, range.most) : fallback;
}

double whole_number(const Yaml& node, double most) {
  const double value = node.number(0, most);
  if (value != std::floor(value)) node.refuse("must be a whole number");
  return value;
}

std::vector<Yaml> items_of(const Yaml& node, std::string_view key) {
  const std::optional<Yaml> list = node.find(key);
  return list ? list->items() : std::vector<Yaml>{};
}

Vec2 read_pair(const Yaml& node, Span range = {-kFarthest, kFarthest}) {
  node.numbers(2);
  const std::vector<Yaml> items = node.items();
  return {items[0].number(range.least, range.most), items[1].number(range.least, range.most)};
}

/// One number, or the least and the most.
Span read_span(const Yaml& node, Span range) {
  if (!node.is_list()) {
    const double value = node.number(range.least, range.most);
    return {value, value};
  }
  const auto [least, most] = read_pair(node, range);
  if (least > most) node.refuse("must give the smaller number first");
  return {least, most};
}

Pose2 read_pose(const Yaml& node, double reach) {
  const std::vector<double> values = node.numbers(3);
  const Pose2 pose{{values[0], values[1]}, wrap_angle(values[2])};
  if (norm(pose.position) > reach) node.refuse(fmt::format("must be within {} m", reach));
  return pose;
}

std::vector<Vec2> read_points(const Yaml& node, std::size_t least) {
  std::vector<Vec2> points;
  double length = 0;
  for (const Yaml& item : node.items()) {
    const Vec2 point = read_pair(item);
    if (!points.empty()) {
      if (distance(point, points.back()) < 1e-3) item.refuse("repeats the point before it");
      length += distance(point, points.back());
    }
    points.push_back(point);
  }
  if (points.size() < least) node.refuse(fmt::format("needs at least {} points", least));
  if (length > kLongestRoute) node.refuse(fmt::format("is longer than {} m", kLongestRoute));
  return points;
}

/// The one of `keys` that the mapping has.
std::string_view only_key(const Yaml& node, Yaml::Keys keys) {
  const auto is_given = [&](std::string_view key) { return node.find(key).has_value(); };
  if (std::count_if(keys.begin(), keys.end(), is_given) != 1) {
    std::string choices;
    for (const std::string_view key : keys) choices += fmt::format(", {}", key);
    node.refuse("needs exactly one of" + choices.substr(1));
  }
  return *std::find_if(keys.begin(), keys.end(), is_given);
}

template <typename Enum>
Enum read_word(const Yaml& node, const std::vector<std::string>& words) {
  Enum value{};
  Settings choice;
  choice.add_choice("", value, words, "");
  const Settings::Entry& entry = choice.entries().front();
  if (!entry.write(node.text())) {
    node.refuse(fmt::format("is {}; it must be {}", node.text(), entry.allowed));
  }
  return value;
}

Form read_form(const Yaml& node) {
  const std::optional<Yaml> form = node.find("form");
  return form ? read_word<Form>(*form, {"block", "tree", "bush", "grass"}) : Form::block;
}

Route read_scenario_route(const Yaml& node, const Robot& robot, const Notify& notify) {
  if (!node.is_mapping() && !node.is_list()) return read_route(node.path(), robot, {}, notify);
  if (only_key(node, {"through", "moves"}) == "through") {
    node.allow_only({"through"});
    return route_through(read_points(node.at("through"), 2));
  }
  node.allow_only({"moves", "from"});
  std::vector<Move> moves;
  double length = 0;
  for (const Yaml& item : node.at("moves").items()) {
    item.allow_only({"length", "turn"});
    moves.push_back({.length = number_or(item, "length", 0, {-kLongestRoute, kLongestRoute}),
                     .turn = number_or(item, "turn", 0, {-100, 100})});
    length += std::abs(moves.back().length);
    if (length > kLongestRoute) item.refuse(fmt::format("ends beyond {} m", kLongestRoute));
  }
  const std::optional<Yaml> from = node.find("from");
  return route_of_moves(moves, from ? read_pose(*from, kFarthest) : Pose2{});
}

/// The frame in which a shape is given: the world's, or the route's at some distance along it.
Pose2 read_place(const Yaml& node, const Route& route) {
  Pose2 place;
  if (const std::optional<Yaml> along = node.find("along")) {
    place = pose_along(route, along->number(0, std::ceil(length_of(route) * 100) / 100));
  }
  const std::optional<Yaml> at = node.find("at");
  const Vec2 left{0, number_or(node, "left", 0, {-kLargestBody, kLargestBody})};
  return place * Pose2{(at ? read_pair(*at) : Vec2{}) + left, number_or(node, "yaw", 0, {-7, 7})};
}

Shape read_shape(const Yaml& node) {
  const std::string_view kind = only_key(node, {"disc", "box", "polygon", "wall"});
  const Yaml value = node.at(kind);
  if (kind == "polygon") return polygon(read_points(value, 3));
  if (kind == "wall") return wall(read_points(value, 2));
  if (!node.find("at") && !node.find("along")) node.refuse("needs a place: at, or along");
  if (kind == "box") return box({}, read_pair(value, {0.001, kLargestBody}));
  return disc({}, value.number(0.001, kLargestBody));
}

Body read_body(const Yaml& node, const Route& route) {
  node.allow_only({"disc", "box", "polygon", "wall", "at", "along", "left", "yaw", "form", "height",
                   "base", "appears", "vanishes", "velocity"});
  Body body{.shape = read_place(node, route) * read_shape(node), .form = read_form(node)};
  body.height = number_or(node, "height", body.height, {0.01, 50});
  body.base = number_or(node, "base", body.base, {0, 50});
  body.appears = number_or(node, "appears", body.appears, {0, kLatest});
  body.vanishes = number_or(node, "vanishes", body.vanishes, {body.appears, kLatest});
  if (const std::optional<Yaml> velocity = node.find("velocity")) {
    body.velocity = read_pair(*velocity, {-50, 50});
  }
  if (body.form != Form::block && body.shape.bounds().radius > kLargestPlant) {
    node.refuse(fmt::format("is a plant more than {} m across", 2 * kLargestPlant));
  }
  if (body.form == Form::bush && body.shape.kind != Shape::Kind::disc) {
    node.refuse("is a bush, which must be a disc");
  }
  return body;
}

std::vector<Body> read_scatter(const Yaml& node, const Scenario& scenario, std::uint64_t seed) {
  node.allow_only({"scatter", "disc", "box", "form", "height", "gap"});
  const std::string_view kind = only_key(node, {"disc", "box"});
  Scatter recipe{.count = static_cast<int>(whole_number(node.at("scatter"), 20'000)),
                 .form = read_form(node),
                 .boxes = kind == "box",
                 .size = read_span(node.at(kind), {0.001, kLargestPlant}),
                 .seed = seed};
  if (const auto height = node.find("height")) recipe.height = read_span(*height, {0.01, 50});
  if (const auto gap = node.find("gap")) recipe.gap = read_span(*gap, {0, kLargestBody});
  if (recipe.form == Form::bush && recipe.boxes) node.refuse("is a bush, which must be a disc");
  return scatter(recipe, stations_of(scenario, kScatterSpacing));
}

std::vector<Body> read_bodies(const Yaml& file, std::string_view key, const Scenario& scenario,
                              const Notify& notify) {
  const Route& route = scenario.route;
  std::vector<Body> bodies;
  // Scenery keeps its places whatever the drive's seed, so that one map serves many repeats.
  std::uint64_t seed = 1000 * key.size();
  for (const Yaml& item : items_of(file, key)) {
    std::vector<Body> more;
    if (item.find("scatter")) {
      more = read_scatter(item, scenario, ++seed);
    } else if (item.find("grid")) {
      item.allow_only({"grid"});
      more = walls_of(formats::read_grid(item.at("grid").path(), notify));
    } else {
      more = {read_body(item, route)};
    }
    bodies.insert(bodies.end(), more.begin(), more.end());
  }
  return bodies;
}

std::vector<Hill> read_hills(const Yaml& node, std::string_view key, const Route& route) {
  std::vector<Hill> hills;
  for (const Yaml& item : items_of(node, key)) {
    item.allow_only({"at", "along", "left", "yaw", "radii", "height", "sharpness"});
    hills.push_back({.centre = read_place(item, route),
                     .radii = read_pair(item.at("radii"), {0.1, kLargestBody}),
                     .height = item.at("height").number(-1000, 1000),
                     .sharpness = number_or(item, "sharpness", 1, {1, 50})});
  }
  return hills;
}

Terrain read_terrain(const Yaml& node, const Route& route) {
  node.allow_only({"roughness", "hills", "ramps", "earthworks"});
  Terrain terrain{.hills = read_hills(node, "hills", route),
                  .roughness = number_or(node, "roughness", 0, {0, 0.5}),
                  .earthworks = read_hills(node, "earthworks", route)};
  for (const Yaml& item : items_of(node, "ramps")) {
    item.allow_only({"at", "along", "left", "yaw", "length", "width", "height", "top"});
    terrain.ramps.push_back({.foot = read_place(item, route),
                             .length = item.at("length").number(0.1, kLargestBody),
                             .width = item.at("width").number(0.1, kLargestBody),
                             .height = item.at("height").number(-100, 100),
                             .top = number_or(item, "top", 2, {0, kLargestBody})});
  }
  return terrain;
}

Fault read_fault(const Yaml& node) {
  node.allow_only({"kind", "at", "duration", "size", "sensor", "bearing", "width"});
  Fault fault{.kind = read_word<Fault::Kind>(
                  node.at("kind"),
                  {"silent_lidar", "blind_lidar", "odometry_jump", "odometry_slip", "late_message",
                   "clock_jump", "frozen_lidar", "covered_lidar", "speckle", "seam", "stuck_clock",
                   "frozen_wheels", "frozen_gyro", "carried"}),
              .at = node.at("at").number(0, kLatest)};
  fault.duration = number_or(node, "duration", fault.duration, {0, kLatest});
  const bool is_delay = fault.kind == Fault::Kind::late_message;
  if (fault.kind == Fault::Kind::speckle) {
    fault.size = number_or(node, "size", 0.01, {0, 1});
  } else {
    const double most = fault.kind == Fault::Kind::carried ? kLargestBody : 1e10;
    fault.size = number_or(node, "size", fault.size, is_delay ? Span{0, 60} : Span{-most, most});
  }
  if (const std::optional<Yaml> sensor = node.find("sensor")) fault.sensor = sensor->text();
  fault.bearing = number_or(node, "bearing", fault.bearing, {-7, 7});
  fault.width = number_or(node, "width", fault.width, {0, 7});
  return fault;
}

SensorModel read_sensor_model(const Yaml& node) {
  SensorModel model{.name = node.key()};
  SpinningLidarModel lidar;
  Settings fields;
  declare(fields, model.laser);
  declare(fields, lidar);
  node.apply_to(fields);
  if (only_key(node, {"laser", "spinning_lidar"}) != "laser") model.spinning_lidar = lidar;
  return model;
}

void read_mission(const Yaml& file, Scenario& scenario, const Notify& notify) {
  for (const Yaml& item : items_of(file, "branches")) {
    item.allow_only({"route", "merge"});
    const std::optional<Yaml> merges = item.find("merge");
    scenario.branches.push_back({read_scenario_route(item.at("route"), scenario.robot, notify),
                                 merges && merges->boolean()});
  }
  for (const Yaml& item : items_of(file, "places")) {
    item.allow_only({"name", "at", "heading", "charger"});
    const auto is_set = [&item](const char* key) {
      return item.find(key) && item.at(key).boolean();
    };
    scenario.places.push_back(
        {item.at("name").text(), read_pair(item.at("at")), is_set("heading"), is_set("charger")});
  }
  for (const Yaml& item : items_of(file, "goals")) {
    if (scenario.mode != Mode::repeat) item.refuse("needs mode: repeat");
    scenario.goals.push_back(
        {formats::read_goal(item, "when"), number_or(item, "when", 0, {0, kLatest})});
  }
  if (scenario.is_mission()) return;
  for (const char* key : {"branches", "places", "merge"}) {
    if (const std::optional<Yaml> node = file.find(key)) node->refuse("needs goals");
  }
}

void read_plain_fields(const Yaml& file, Scenario& scenario) {
  Settings fields;
  declare(fields, scenario);
  SpinningLidarModel lidar;
  declare(fields, lidar);
  CameraModel camera;
  declare(fields, camera);
  file.apply_to(fields, {"robot", "settings", "seed", "route", "start_offset", "terrain", "world",
                         "obstacles", "teach_only", "faults", "teach_faults", "sensors",
                         "waypoints", "branches", "places", "goals"});
  if (const std::optional<Yaml> node = file.find("spinning_lidar")) {
    if (file.find("laser")) node->refuse("cannot be given together with laser");
    scenario.spinning_lidar = lidar;
  }
  if (const std::optional<Yaml> node = file.find("camera")) {
    if (file.find("laser") || scenario.spinning_lidar)
      node->refuse("cannot be given together with a lidar");
    if (scenario.mode != Mode::repeat) node->refuse("needs mode: repeat");
    scenario.camera = camera;
  }
  if (const std::optional<Yaml> node = file.find("settings")) {
    Settings settings;
    declare(settings, scenario.settings);
    node->apply_to(settings);
  }
  if (const std::optional<Yaml> seed = file.find("seed")) {
    scenario.settings.seed = static_cast<std::uint64_t>(whole_number(*seed, 1e15));
  }
}

}  // namespace

Scenario read_scenario(const Yaml& file, const Notify& notify, const std::optional<Robot>& robot) {
  Scenario scenario;
  read_plain_fields(file, scenario);
  if (const auto own = file.find("robot")) scenario.robot = read_robot(*own).robot;
  if (robot) scenario.robot = *robot;
  const Route& route = scenario.route =
      read_scenario_route(file.at("route"), scenario.robot, notify);
  if (const auto waypoints = file.find("waypoints")) {
    if (scenario.mode != Mode::go_to) waypoints->refuse("needs mode: goto");
    scenario.waypoints = read_points(*waypoints, 0);
  }
  read_mission(file, scenario, notify);
  if (const auto offset = file.find("start_offset")) scenario.start_offset = read_pose(*offset, 20);
  if (const auto terrain = file.find("terrain")) scenario.terrain = read_terrain(*terrain, route);
  scenario.world = read_bodies(file, "world", scenario, notify);
  scenario.obstacles = read_bodies(file, "obstacles", scenario, notify);
  scenario.teach_only = read_bodies(file, "teach_only", scenario, notify);
  for (const Yaml& item : items_of(file, "faults")) scenario.faults.push_back(read_fault(item));
  for (const Yaml& item : items_of(file, "teach_faults"))
    scenario.teach_faults.push_back(read_fault(item));
  if (const std::optional<Yaml> sensors = file.find("sensors")) {
    for (const Yaml& member : sensors->members())
      scenario.sensors.push_back(read_sensor_model(member));
  }
  return scenario;
}

}  // namespace retrace::sim
