#include "retrace/map/places.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "retrace/core/error.hpp"

namespace retrace::map {
namespace {

constexpr std::size_t kLongestName = 100;
constexpr int kMostLaps = 1000;
constexpr std::size_t kMostStops = 10'000;
constexpr double kWidestCorridor = 50;
constexpr double kLeastSpeedLimit = 0.05;

void require_taught(const PoseGraph& graph) {
  if (graph.vertices().empty()) throw InputError("the map is empty; teach a route first");
}

[[noreturn]] void refuse_place(const PoseGraph& graph, const std::string& name) {
  constexpr int kMostListed = 12;
  std::string known;
  int listed = 0;
  for (const auto& place : graph.places()) {
    if (++listed <= kMostListed) known += place.first + ", ";
  }
  throw InputError(fmt::format("the map has no place called \"{}\"; it must be {}{}start or end",
                               name.substr(0, kLongestName), known,
                               listed > kMostListed ? "..., " : ""));
}

/// Whether the start of the last teach lies just across a junction.
bool is_beside(const PoseGraph& graph, Spot here, Spot start) {
  const double beside =
      here < start ? 2 : std::min(2.0, (graph.station_of(here) - graph.station_of(start)) / 2);
  return plan_route(graph, {.start = {here}, .stops = {{start}}}).length < beside;
}

/// A loop seldom closes on its very start, and laps begin where it does close.
Spot start_of_lap(const PoseGraph& graph, Spot start, Spot end) {
  for (const Edge& edge : graph.edges()) {
    const bool closes = edge.kind == EdgeKind::spatial && edge.from == end.vertex;
    if (closes && edge.to >= start.vertex) return {edge.to, edge.to_along};
  }
  return start;
}

void apply_paint(std::optional<double>& field, const std::optional<double>& paint) {
  if (paint) field = *paint < 0 ? std::nullopt : paint;
}

}  // namespace

Spot spot_of(const PoseGraph& graph, const Target& target) {
  require_taught(graph);
  const RunId last = graph.vertices().back().run;
  if (target.place == "start") return {graph.first_vertex(last)};
  if (target.place == "end") return graph.end_of(last);
  if (!target.place.empty()) {
    const auto found = graph.places().find(target.place);
    if (found == graph.places().end()) refuse_place(graph, target.place);
    return found->second;
  }
  if (target.vertex >= graph.vertices().size()) {
    throw InputError(fmt::format("the map has no vertex {}; its last is {}", target.vertex,
                                 graph.vertices().size() - 1));
  }
  constexpr double kRounding = 0.01;
  const double length = graph.length_after(target.vertex);
  if (!(target.along >= 0 && target.along <= length + kRounding)) {
    throw InputError(fmt::format("along is {}; after vertex {} it must be from 0 to {:.2f} m",
                                 target.along, target.vertex, length));
  }
  return {target.vertex, std::min(target.along, length)};
}

std::vector<Stop> stops_of(const PoseGraph& graph, const Goal& repeat, Spot here) {
  if (repeat.laps < 1 || repeat.laps > kMostLaps) {
    throw InputError(fmt::format("laps is {}; it must be from 1 to {}", repeat.laps, kMostLaps));
  }
  if (repeat.targets.size() * repeat.laps > kMostStops) {
    throw InputError(fmt::format("a route may have {} stops at the most", kMostStops));
  }
  std::vector<Stop> lap;
  lap.reserve(repeat.targets.size());
  for (const Target& target : repeat.targets) lap.push_back({spot_of(graph, target)});
  std::vector<Stop> stops = lap;
  if (lap.empty()) {
    // The end of a closed loop is beside its start, so the shortest way there would be no drive.
    const Spot start = spot_of(graph, {.place = "start"});
    const Spot end = spot_of(graph, {.place = "end"});
    lap = {{start_of_lap(graph, start, end)}, {.spot = end, .keeps_to_run = true}};
    const Stop straight_to_end{.spot = end, .keeps_to_run = here >= start};
    stops = is_beside(graph, here, lap.front().spot) ? lap : std::vector{straight_to_end};
  }
  for (int i = 1; i < repeat.laps; ++i) stops.insert(stops.end(), lap.begin(), lap.end());
  return stops;
}

void name_place(PoseGraph& graph, const std::string& name, Spot spot) {
  const auto is_control = [](unsigned char letter) { return letter < ' ' || letter == 0x7f; };
  if (name.empty() || name.size() > kLongestName ||
      std::any_of(name.begin(), name.end(), is_control)) {
    throw InputError(fmt::format("a place's name must be one line of 1 to {} bytes", kLongestName));
  }
  if (name == "start" || name == "end") {
    throw InputError(fmt::format("\"{0}\" always means the {0} of the last teach", name));
  }
  if (name.find_first_not_of("0123456789.+ ") == std::string::npos) {
    throw InputError(fmt::format("\"{}\" would be taken for a vertex; add a letter", name));
  }
  graph.set_place(name, spot);
}

void unname_place(PoseGraph& graph, const std::string& name) {
  if (!graph.places().contains(name)) {
    throw InputError(fmt::format("no place has been named \"{}\"", name.substr(0, kLongestName)));
  }
  graph.set_place(name, std::nullopt);
}

NetworkRoute route_to_paint(const PoseGraph& graph, const Goal& paint) {
  if (paint.targets.size() < 2) throw InputError("painting needs at least two places");
  RouteRequest request{.start = {spot_of(graph, paint.targets.front())}};
  for (const Target& target : paint.targets) request.stops.push_back({spot_of(graph, target)});
  return plan_route(graph, request);
}

double paint_ways(PoseGraph& graph, const Goal& paint) {
  if (!paint.left && !paint.right && !paint.speed) {
    throw InputError("painting needs a width or a speed");
  }
  if (!(paint.left.value_or(0) <= kWidestCorridor && paint.right.value_or(0) <= kWidestCorridor)) {
    throw InputError(fmt::format("a corridor may be {} m wide at the most", kWidestCorridor));
  }
  if (paint.speed &&
      !(*paint.speed < 0 || (*paint.speed >= kLeastSpeedLimit && *paint.speed <= 50))) {
    throw InputError(fmt::format("a speed limit must be from {} to 50 m/s", kLeastSpeedLimit));
  }
  const NetworkRoute route = route_to_paint(graph, paint);
  for (const Pass& pass : route.passes) {
    for_each_way(graph, pass, [&](VertexId vertex, double /*length*/) {
      Way way = graph.ways()[vertex];
      const bool is_against = (pass.to < pass.from) != (way.reversed > way.length / 2);
      apply_paint(is_against ? way.right : way.left, paint.left);
      apply_paint(is_against ? way.left : way.right, paint.right);
      apply_paint(way.speed_limit, paint.speed);
      graph.set_way(vertex, way);
    });
  }
  return route.length;
}

}  // namespace retrace::map
