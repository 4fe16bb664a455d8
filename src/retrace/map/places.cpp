#include "retrace/map/places.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "retrace/map/layout.hpp"
#include "retrace/map/names.hpp"
#include "retrace/map/overlaps.hpp"
#include "retrace/map/spans.hpp"

namespace retrace::map {
namespace {

constexpr int kMostLaps = 1000;
constexpr std::size_t kMostStops = 10'000;
constexpr std::size_t kMostSteps = 1000;
constexpr std::size_t kLongestDetails = 4000;
constexpr double kLongestStep = 1e7;

[[noreturn]] void refuse_place(const PoseGraph& graph, const std::string& name) {
  constexpr int kMostListed = 12;
  std::string known;
  int listed = 0;
  for (const auto& place : graph.places()) {
    if (++listed <= kMostListed) known += place.first + ", ";
  }
  throw InputError(fmt::format("the map has no place called {}; it must be {}{}start or end",
                               in_quotes(name), known, listed > kMostListed ? "..., " : ""));
}

[[noreturn]] void refuse_stops() {
  throw InputError(fmt::format("a route may have {} stops at the most", kMostStops));
}

/// Whether the start of the last teach lies just across a junction.
bool is_beside(const PoseGraph& graph, Spot here, Spot start) {
  const double beside =
      here < start ? 2 : std::min(2.0, (graph.station_of(here) - graph.station_of(start)) / 2);
  try {
    return plan_route(graph, {.start = {here}, .stops = {{start}}, .obeys_rules = false}).length <
           beside;
  } catch (const NoRoute&) {
    return false;
  }
}

/// A loop seldom closes on its very start, and laps begin where it does close.
Spot start_of_lap(const PoseGraph& graph, Spot start, Spot end) {
  for (const Edge& edge : graph.edges()) {
    const bool closes = edge.kind == EdgeKind::spatial && edge.from == end.vertex;
    if (closes && edge.to >= start.vertex) return {edge.to, edge.to_along};
  }
  return start;
}

/// The longest first, so that of two ways on the same ground the stub goes.
std::vector<Span> spans_to_cover(const PoseGraph& graph, const std::string& tag) {
  constexpr double kStub = 0.5;
  std::vector<Span> tagged = spans_where(graph, [name = canonical(tag)](const Rules& rules) {
    return !rules.is_removed && std::ranges::count(rules.tags, name) > 0;
  });
  std::ranges::stable_sort(tagged, std::greater(),
                           [&](Span span) { return length_of(graph, span); });
  std::vector<Span> spans;
  std::vector<Pass> twins;
  for (const Span& span : tagged) {
    const auto holds_it = [&](const Pass& twin) {
      return graph.moved(span_of(twin).from, -kStub) <= span.from &&
             span.to <= graph.moved(span_of(twin).to, kStub);
    };
    if (!spans.empty() && (length_of(graph, span) < kStub || std::ranges::any_of(twins, holds_it)))
      continue;
    spans.push_back(span);
    std::ranges::copy(overlaps_of(graph, {{span.from, span.to}}), std::back_inserter(twins));
  }
  if (spans.empty()) throw InputError("no way has the tag " + in_quotes(tag));
  std::ranges::sort(spans, {}, &Span::from);
  return spans;
}

}  // namespace

Spot spot_of(const PoseGraph& graph, const Target& target) {
  const std::optional<RunId> last = graph.last_teach();
  if (!last) throw InputError("the map is empty; teach a route first");
  if (target.place == "start") return {graph.first_vertex(*last)};
  if (target.place == "end") return graph.end_of(*last);
  if (!target.place.empty()) {
    const auto found = find_named(graph.places(), target.place);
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
  // Spots are given out to a millimetre. One that comes back must not leave a sliver of a rule.
  constexpr double kLastDigit = 0.001;
  const std::map<Spot, Rules>& changes = graph.rules().changes();
  const auto change = changes.lower_bound({target.vertex, target.along - kLastDigit});
  if (change != changes.end() && change->first <= Spot{target.vertex, target.along + kLastDigit})
    return change->first;
  return {target.vertex, std::min(target.along, length)};
}

std::vector<Stop> stops_of(const PoseGraph& graph, const Goal& repeat, Spot here, bool as_taught) {
  const std::vector<RouteStep> steps = steps_of(graph, repeat);
  require_sound(steps, repeat.laps);
  std::vector<Stop> lap;
  for (const RouteStep& step : steps) {
    if (step.kind == RouteStep::Kind::to) lap.push_back({spot_of(graph, step.target)});
    if (step.kind == RouteStep::Kind::cover)
      std::ranges::copy(stops_to_cover(graph, step.name, as_taught), std::back_inserter(lap));
  }
  if (lap.size() * repeat.laps > kMostStops) refuse_stops();
  std::vector<Stop> stops = lap;
  if (steps.empty()) {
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

std::string spot_in_words(const PoseGraph& graph, Spot spot) {
  constexpr double kFurthestNamed = 50;
  std::string words = fmt::format("vertex {}", spot.vertex);
  double least = kFurthestNamed;
  for (const auto& [name, place] : graph.places()) {
    const double beyond = graph.station_of(spot) - graph.station_of(place);
    if (graph.vertices()[place.vertex].run != graph.vertices()[spot.vertex].run ||
        std::abs(beyond) >= least)
      continue;
    least = std::abs(beyond);
    words = least < 0.5
                ? name
                : fmt::format("{:.0f} m {} {}", least, beyond > 0 ? "past" : "before", name);
  }
  return words;
}

std::string span_in_words(const PoseGraph& graph, Span span) {
  return fmt::format("{:.1f} m from {} to {}", length_of(graph, span),
                     spot_in_words(graph, span.from), spot_in_words(graph, span.to));
}

Station station_of(const PoseGraph& graph, const Target& target) {
  const auto& stations = graph.markings().stations;
  const auto found = target.place.empty() ? stations.end() : find_named(stations, target.place);
  return found != stations.end() ? found->second : Station{};
}

Stop station_stop(const PoseGraph& graph, const Target& target) {
  Stop stop{spot_of(graph, target)};
  // A heading across the way is as well reached from either.
  const std::optional<double> yaw = station_of(graph, target).yaw;
  if (yaw && std::abs(std::cos(*yaw)) > 0.5) stop.turned_about = std::cos(*yaw) < 0;
  return stop;
}

std::vector<RouteStep> steps_of(const PoseGraph& graph, const Goal& repeat) {
  if (int{!repeat.targets.empty()} + int{!repeat.steps.empty()} + int{!repeat.route.empty()} > 1)
    throw InputError("a repeat takes only one of to, steps and route");
  std::vector<RouteStep> steps = repeat.steps;
  for (const Target& target : repeat.targets) steps.push_back({.target = target});
  if (repeat.route.empty()) return steps;
  const auto found = find_named(graph.markings().routes, repeat.route);
  if (found == graph.markings().routes.end())
    throw InputError("the map has no route called " + in_quotes(repeat.route));
  return found->second;
}

void require_sound(const std::vector<RouteStep>& steps, int laps) {
  using enum RouteStep::Kind;
  if (laps < 1 || laps > kMostLaps)
    throw InputError(fmt::format("laps is {}; it must be from 1 to {}", laps, kMostLaps));
  const auto drives = static_cast<std::size_t>(std::ranges::count_if(steps, &RouteStep::drives));
  if (drives * laps > kMostStops) refuse_stops();
  if (steps.size() - drives > kMostSteps)
    throw InputError(fmt::format("a route may have {} actions at the most", kMostSteps));
  if (!steps.empty() && !steps.front().drives())
    throw InputError("a route must begin with a place to drive to");
  for (const RouteStep& step : steps) {
    if (step.kind == cover) require_name("a tag's", step.name);
    if (step.kind == ask) require_name("an action's", step.name);
    if (step.kind == ask && !(step.seconds > 0))
      throw InputError("an action's timeout must be above 0");
    if (!(step.seconds >= 0 && step.seconds <= kLongestStep))
      throw InputError(
          fmt::format("a step takes {} s; it must be from 0 to {}", step.seconds, kLongestStep));
    if (!(std::abs(step.yaw) <= 2 * kPi + 0.01))
      throw InputError(fmt::format("face is {}; it must be in radians", step.yaw));
    if (step.details.size() > kLongestDetails)
      throw InputError(fmt::format("an action may bring {} bytes at the most", kLongestDetails));
  }
}

std::vector<Stop> stops_to_cover(const PoseGraph& graph, const std::string& tag, bool as_taught) {
  const Layout layout = taught_layout(graph);
  std::vector<Span> spans = spans_to_cover(graph, tag);
  std::vector<Stop> stops;
  for (Spot at = spans.front().from; !spans.empty(); at = stops.back().spot) {
    const Vec3 here = position_of(graph, layout, at);
    double least = std::numeric_limits<double>::infinity();
    auto nearest = spans.begin();
    Pass pass;
    for (auto span = spans.begin(); span != spans.end(); ++span) {
      const OneWay rule = graph.rules().after(span->from).one_way;
      for (const bool backwards : {false, true}) {
        const bool is_allowed = rule == OneWay::none ? !(as_taught && backwards)
                                                     : backwards == (rule == OneWay::against_teach);
        const Vec3 entry = position_of(graph, layout, backwards ? span->to : span->from);
        const double gap = std::hypot(entry.x - here.x, entry.y - here.y);
        if (!is_allowed || gap >= least) continue;
        least = gap;
        nearest = span;
        pass = backwards ? Pass{span->to, span->from} : Pass{span->from, span->to};
      }
    }
    stops.insert(stops.end(), {{.spot = pass.from}, {.spot = pass.to, .keeps_to_run = true}});
    spans.erase(nearest);
  }
  return stops;
}

}  // namespace retrace::map
