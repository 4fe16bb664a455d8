#include "retrace/console/api.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "retrace/console/arguments.hpp"
#include "retrace/console/page.hpp"
#include "retrace/console/state_json.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/formats/calibrated_robot.hpp"
#include "retrace/formats/goal_keys.hpp"
#include "retrace/formats/history_file.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/mission_json.hpp"
#include "retrace/formats/text/json_cursor.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/map/painting.hpp"
#include "retrace/map/places.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/report/map_sketch.hpp"
#include "retrace/report/robot_table.hpp"

namespace retrace::console {
namespace {

/// Nobody should steer by a picture that is older than this, s.
constexpr double kOldestView = 1.5;

/// Nor give an order by one that is older than this, which allows for a slow connection both ways.
constexpr double kOldestOrder = 3;

struct Order {
  Goal goal;
  std::optional<double> as_of;
};

Order one_order(const Request& request) {
  Order order;
  std::string body = request.body;
  if (formats::trimmed(body).starts_with('{')) {
    formats::JsonCursor json(request.body);
    body = "{";
    json.members([&](std::string_view key) {
      if (key == "as_of") {
        order.as_of = json.number();
      } else {
        body += fmt::format(R"({}"{}":{})", body.size() > 1 ? "," : "", key, json.raw_value());
      }
    });
    json.expect_end();
    body += '}';
  }
  const std::vector<Goal> goals = formats::parse_goals(body);
  if (goals.size() != 1) formats::refuse("a request takes one goal");
  if (goals[0].id != 0) formats::refuse("a goal takes no id here; the answer gives it one");
  order.goal = goals[0];
  return order;
}

bool has_expired(const std::optional<double>& as_of) {
  return as_of && !(std::abs(uptime() - *as_of) <= kOldestOrder);
}

Response refusal_of_late_order() {
  return refusal(
      409,
      "the order has come too late, and was not carried out; look at the robot, and give it again");
}

std::optional<std::uint64_t> count_in_query(const Request& request, const std::string& name) {
  const auto found = request.query.find(name);
  if (found == request.query.end()) return std::nullopt;
  const std::optional<std::uint64_t> count = formats::parse_count(found->second);
  if (!count) formats::refuse("{} must be a whole number", name);
  return count;
}

}  // namespace

Api::Api(Setup setup, const PoseGraph& graph, Desk& desk, Sandbox* sandbox)
    : setup_(std::move(setup)), desk_(desk), sandbox_(sandbox), atlas_(graph) {
  if (sandbox != nullptr)
    T_world_map_ = setup_.T_world_map.value_or(sandbox->scenario().map_origin());
  if (setup_.options.memory && setup_.options.memory->is_stopped) desk_.restore_stop();
}

Response Api::handle(const Request& request) {
  struct Route {
    std::string_view method;
    std::string_view path;
    Response (Api::*serve)(const Request&);
  };
  static constexpr std::array kRoutes{
      Route{"GET", "/api/setup", &Api::get_setup},
      Route{"GET", "/api/state", &Api::get_state},
      Route{"GET", "/api/stream", &Api::get_stream},
      Route{"GET", "/api/network", &Api::get_network},
      Route{"GET", "/api/outline", &Api::get_outline},
      Route{"GET", "/api/route", &Api::get_route},
      Route{"GET", "/api/history", &Api::get_history},
      Route{"GET", "/api/stale", &Api::get_stale},
      Route{"GET", "/api/robot", &Api::get_robot},
      Route{"POST", "/api/stop", &Api::post_stop},
      Route{"POST", "/api/release", &Api::post_release},
      Route{"POST", "/api/drive", &Api::post_drive},
      Route{"POST", "/api/goals", &Api::post_goal},
      Route{"POST", "/api/preview", &Api::post_preview},
      Route{"POST", "/api/simulator/pace", &Api::post_pace},
      Route{"POST", "/api/simulator/drop", &Api::post_drop},
      Route{"POST", "/api/simulator/move", &Api::post_move},
      Route{"POST", "/api/simulator/remove", &Api::post_remove},
  };
  const std::string method = request.method == "HEAD" ? "GET" : request.method;
  const auto* const route = std::ranges::find(kRoutes, request.path, &Route::path);
  if (route == kRoutes.end()) {
    const std::optional<Response> file = page_file(request.path);
    return file && method == "GET" ? *file : refusal(404, "there is nothing at this path");
  }
  if (method != route->method) return refusal(405, fmt::format("use {} here", route->method));
  try {
    return (this->*route->serve)(request);
  } catch (const InputError& error) {
    return refusal(400, error.what());
  } catch (const JobError& error) {
    return refusal(503, error.what());
  }
}

Api::Present Api::present() {
  Present present{.lock = std::unique_lock(mutex_), .view = desk_.view()};
  atlas_.update(desk_.take_changes());
  return present;
}

std::string Api::state() {
  const Present now = present();
  JsonObject json = state_json(now.view, atlas_, setup_.robot);
  if (sandbox_ == nullptr) return json.add("simulator", json_null()).str();
  const Sandbox::View world = sandbox_->view();
  align_world(now.view, world.truth);
  return json.add("simulator", simulator_json(world, T_world_map_)).str();
}

// A map drifts, so no one transform suits all of it. This one is kept while it suits the robot's
// surroundings, as the picture would otherwise tremble with the estimate.
void Api::align_world(const DeskView& view, const sim::Truth& truth) {
  if (!view.step || view.step->observation.t != truth.t) return;
  const MissionState* mission = view.step->status.mission.get();
  if (mission == nullptr || !mission->robot) return;
  const Pose2 T_map_robot = atlas_.pose_of(*mission->robot);
  const Pose2 error = between(truth.pose, T_world_map_ * T_map_robot);
  if (norm(error.position) > 0.08 || std::abs(error.yaw) > 0.015) {
    T_world_map_ = truth.pose * T_map_robot.inverse();
  }
}

Response Api::get_setup(const Request& request) {
  const std::optional<Tiles>& tiles = setup_.tiles;
  JsonObject json = json_object();
  json.add("map", setup_.map_name)
      .add("may_command", request.may_command)
      .add("keeps_state", setup_.options.agenda != nullptr)
      .add("robot", robot_json(setup_.robot))
      .add("corridor", setup_.options.corridor)
      .add("tiles",
           tiles ? Json(json_object().add("url", tiles->url()).add("credit", tiles->credit()))
                 : json_null())
      .add("world", sandbox_ != nullptr ? world_json(sandbox_->scenario()) : json_null());
  return {.body = json.str()};
}

Response Api::get_state(const Request& /*request*/) { return {.body = state()}; }

Response Api::get_stream(const Request& /*request*/) {
  return {.events = [this] { return state(); }};
}

Response Api::get_network(const Request& request) {
  const Present now = present();
  return {.body = atlas_.json(count_in_query(request, "first").value_or(0))};
}

Response Api::get_outline(const Request& request) {
  const std::optional<std::uint64_t> number = count_in_query(request, "vertex");
  Present now = present();
  const PoseGraph& graph = atlas_.graph();
  if (!number || *number >= graph.vertices().size()) formats::refuse("the map has no such vertex");
  const auto vertex = static_cast<VertexId>(*number);
  const Pose3 T_map_vertex = atlas_.pose_of(vertex);
  const bool is_planar = graph.runs()[graph.vertices()[vertex].run].sensor == Sensor::laser;
  now.lock.unlock();

  const Submap submap = desk_.fetch_submap(vertex);
  report::MapSketch sketch;
  if (is_planar) {
    for (const Point3f& point : submap.points) {
      sketch.add(T_map_vertex.planar() * Vec2{point.x, point.y});
    }
  } else {
    sketch.add_upright(submap.points, T_map_vertex);
  }
  return {.body = json_object().add("points", at_most(1500, sketch.dots())).str()};
}

Response Api::get_route(const Request& /*request*/) {
  const Present now = present();
  const MissionState* mission = now.view.step ? now.view.step->status.mission.get() : nullptr;
  return {.body =
              route_json(mission != nullptr && mission->route ? *mission->route : NetworkRoute{},
                         atlas_)
                  .text};
}

Response Api::get_history(const Request& request) {
  const std::shared_ptr<History>& history = setup_.options.history;
  std::vector<Event> events;
  if (history) events = history->since(count_in_query(request, "since").value_or(0));
  const std::size_t count =
      std::min<std::size_t>(count_in_query(request, "last").value_or(events.size()), events.size());
  const std::span<const Event> wanted = std::span(events).last(count);
  if (const auto format = request.query.find("format");
      format != request.query.end() && format->second != "json") {
    if (format->second != "csv") formats::refuse("format must be json or csv");
    return {.type = "text/csv; charset=utf-8", .body = formats::history_csv(wanted)};
  }
  const Present now = present();
  const auto with_point = [this](const Event& event) {
    JsonObject json = formats::event_json(event);
    const bool is_on_map = event.spot && event.spot->vertex < atlas_.graph().vertices().size();
    return is_on_map ? json.add("at", atlas_.point_of(*event.spot)) : json;
  };
  return {.body = json_object().add("events", json_list(wanted, with_point)).str()};
}

Response Api::get_stale(const Request& /*request*/) {
  const Present now = present();
  const MissionState* mission = now.view.step ? now.view.step->status.mission.get() : nullptr;
  const auto with_line = [this](const StaleStretch& stretch) {
    return formats::stale_json(stretch)
        .add("words", map::span_in_words(atlas_.graph(), stretch.span))
        .add("line", atlas_.line_of(stretch.span));
  };
  const std::vector<StaleStretch> none;
  return {.body = json_object()
                      .add("stale",
                           json_list(mission != nullptr && mission->stale ? *mission->stale : none,
                                     with_line))
                      .str()};
}

Response Api::get_robot(const Request& /*request*/) {
  const std::shared_ptr<const Snapshot> step = desk_.view().step;
  const Status status = step ? step->status : Status{};
  const report::Table table = report::robot_table(setup_.robot, status);
  formats::JsonList learned;
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    const report::Quantity& name = table.row_names[i];
    learned.add(JsonObject(4)
                    .add("name", name.label)
                    .add("unit", name.unit)
                    .add("stated", table.rows[i][0])
                    .add("measured", table.rows[i][1])
                    .add("sigma", table.rows[i][2]));
  }
  const bool is_settled = status.response && status.response->is_settled();
  const char* sensor =
      !status.health.empty() && status.health.front().name == "camera" ? "camera" : "lidar";
  return {.body = json_object()
                      .add("learned", learned)
                      .add("file", is_settled ? json_of(formats::calibrated_robot_file(
                                                    setup_.robot, status, sensor))
                                              : json_null())
                      .str()};
}

// Whatever its body, a stop stops.
Response Api::post_stop(const Request& /*request*/) {
  desk_.set_stop(true);
  if (setup_.keep_stop) setup_.keep_stop();
  return {};
}

Response Api::post_release(const Request& request) {
  const std::optional<double> as_of = Arguments(request.body, {"as_of"}).find("as_of");
  if (has_expired(as_of)) return refusal_of_late_order();
  return desk_.release(as_of) ? Response{} : refusal(409, "STOP has been pressed again since");
}

Response Api::post_drive(const Request& request) {
  const Arguments arguments(request.body, {"speed", "turn_rate", "as_of"});
  const Velocity velocity{.speed = arguments.number("speed"),
                          .turn_rate = arguments.number("turn_rate")};
  std::string objection = why_not_by_hand(desk_.view());
  if (std::abs(uptime() - arguments.find("as_of").value_or(uptime())) > kOldestView) {
    objection = "the connection lags too much to drive by hand";
  }
  if (objection.empty()) desk_.drive(velocity);
  const bool is_halt = velocity.speed == 0 && velocity.turn_rate == 0;
  return objection.empty() || is_halt ? Response{} : refusal(409, objection);
}

Response Api::post_goal(const Request& request) {
  const auto [goal, as_of] = one_order(request);
  if (has_expired(as_of)) return refusal_of_late_order();
  if (goal.kind == GoalKind::steer) formats::refuse("use /api/drive to drive by hand");
  const GoalReport report =
      desk_.submit(goal, as_of ? std::optional(*as_of + kOldestOrder) : std::nullopt);
  if (report.stage == GoalStage::failed) return refusal(409, report.reason);
  return {.body = report_json(report, nullptr).text};
}

Response Api::post_preview(const Request& request) {
  const Goal goal = one_order(request).goal;
  const Present now = present();
  if (formats::key_of_targets(goal.kind) == "through") {
    return {.body = route_json(map::route_to_paint(atlas_.graph(), goal), atlas_).text};
  }
  if (goal.kind != GoalKind::repeat)
    formats::refuse("only a repeat, or a goal for a stretch, has a preview");
  const Snapshot* step = now.view.step.get();
  if (step == nullptr || !step->status.mission || !step->status.mission->robot) {
    return refusal(409, "the robot does not know where it is yet");
  }
  // It sets off from where the repeats before it leave the robot.
  Stance start = checked(step->status.mission->robot).stance;
  NavigationOptions options = setup_.options;
  options.narrows = step->status.mission->narrows;
  const auto plan = [&](const Goal& repeat) {
    return preview_route(atlas_.graph(), repeat, start, step->observation.t, setup_.robot, options,
                         step->status.mission->clock);
  };
  for (const GoalReport& earlier : step->status.mission->queue) {
    if (earlier.goal.kind != GoalKind::repeat) continue;
    const auto& driven = step->status.mission->route;
    const NetworkRoute route =
        earlier.stage == GoalStage::active && driven ? *driven : plan(earlier.goal);
    start = {.spot = route.passes.back().to, .turned_about = route.passes.back().turned_about};
  }
  return {.body = route_json(plan(goal), atlas_).text};
}

Sandbox& Api::sandbox() const {
  if (sandbox_ == nullptr) formats::refuse("this console drives a real robot, not the simulator");
  return *sandbox_;
}

Response Api::post_pace(const Request& request) {
  sandbox().set_pace(Arguments(request.body, {"pace"}).number("pace"));
  return {};
}

Response Api::post_drop(const Request& request) {
  const Arguments arguments(request.body, {"x", "y", "radius"});
  const std::size_t id = sandbox().drop({.centre = {arguments.number("x"), arguments.number("y")},
                                         .radius = arguments.find("radius").value_or(0.4)});
  return {.body = json_object().add("id", id).str()};
}

Response Api::post_move(const Request& request) {
  const Arguments arguments(request.body, {"id", "x", "y"});
  sandbox().move(arguments.count("id"), {arguments.number("x"), arguments.number("y")});
  return {};
}

Response Api::post_remove(const Request& request) {
  sandbox().remove(Arguments(request.body, {"id"}).count("id"));
  return {};
}

}  // namespace retrace::console
