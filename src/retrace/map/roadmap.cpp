#include "retrace/map/roadmap.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "retrace/map/display.hpp"
#include "retrace/map/names.hpp"
#include "retrace/map/places.hpp"
#include "retrace/map/spans.hpp"

namespace retrace::map {
namespace {

constexpr double kIdsPerMetre = 1000;
/// The end of a way that is this near to another node needs none of its own, m.
constexpr double kShortestSpur = 0.3;

/// As "12.340", for 340 mm after vertex 12.
std::string spelling_of(Spot spot) {
  return fmt::format("{}.{:.0f}", spot.vertex, spot.along * kIdsPerMetre);
}

/// Takes `prefix` and a spot from the start of `text`.
std::optional<Spot> take_spot(const PoseGraph& graph, std::string_view prefix,
                              std::string_view& text) {
  const auto take = [&text](std::string_view before, std::uint32_t& number) {
    if (!text.starts_with(before)) return false;
    const auto [end, error] =
        std::from_chars(text.data() + before.size(), text.data() + text.size(), number);
    text.remove_prefix(static_cast<std::size_t>(end - text.data()));
    return error == std::errc();
  };
  std::uint32_t vertex = 0;
  std::uint32_t along = 0;
  if (!take(prefix, vertex) || !take(".", along) || vertex >= graph.vertices().size() ||
      along > graph.length_after(vertex) * kIdsPerMetre + 1)
    return std::nullopt;
  const Spot spot = spot_of(graph, {.vertex = vertex, .along = along / kIdsPerMetre});
  for (const Edge& edge : graph.edges()) {
    if (edge.kind != EdgeKind::spatial) continue;
    for (const Spot end : {Spot{edge.from, edge.from_along}, Spot{edge.to, edge.to_along}}) {
      if (end.vertex == vertex && std::abs(end.along - spot.along) * kIdsPerMetre < 1) return end;
    }
  }
  return spot;
}

RoadNode point_at(Spot spot) { return {"point-" + spelling_of(spot), spot}; }

/// It is named after its spot on the later way, which no other junction shares.
RoadNode junction_of(const Edge& edge) {
  const Spot from{edge.from, edge.from_along};
  const Spot to{edge.to, edge.to_along};
  return {"junction-" + spelling_of(std::max(from, to)), std::min(from, to), std::max(from, to)};
}

bool holds(Span span, Spot spot) { return span.from <= spot && spot <= span.to; }

void add_ways_along(const PoseGraph& graph, Span span, Roadmap& roadmap) {
  std::vector<std::pair<Spot, std::size_t>> stops;
  for (std::size_t i = 0; i < roadmap.nodes.size(); ++i) {
    for (const std::optional<Spot> spot :
         {std::optional(roadmap.nodes[i].spot), roadmap.nodes[i].twin}) {
      if (spot && holds(span, *spot)) stops.emplace_back(*spot, i);
    }
  }
  const auto add_point = [&](Spot spot) {
    stops.emplace_back(spot, roadmap.nodes.size());
    roadmap.nodes.push_back(point_at(spot));
    std::ranges::sort(stops);
  };
  std::ranges::sort(stops);
  if (stops.empty() || length_of(graph, {span.from, stops.front().first}) > kShortestSpur)
    add_point(span.from);
  if (length_of(graph, {stops.back().first, span.to}) > kShortestSpur) add_point(span.to);
  for (std::size_t i = 1; i < stops.size(); ++i) {
    // An edge from a node to itself would be met by standing still.
    if (const auto [from, node] = stops[i - 1]; node == stops[i].second)
      add_point(graph.moved(from, length_of(graph, {from, stops[i].first}) / 2));
    roadmap.ways.push_back(
        {stops[i - 1].second, stops[i].second, {stops[i - 1].first, stops[i].first}});
  }
}

}  // namespace

Roadmap roadmap_of(const PoseGraph& graph) {
  std::vector<Span> left;
  for (const RunId run : taught_runs(graph))
    std::ranges::copy(spans_left(graph, run), std::back_inserter(left));
  const auto is_left = [&left](Spot spot) {
    return std::ranges::any_of(left, [spot](Span span) { return holds(span, spot); });
  };
  Roadmap roadmap;
  for (const auto& [name, spot] : graph.places()) {
    if (is_left(spot)) roadmap.nodes.push_back({.id = name, .spot = spot, .is_place = true});
  }
  for (const Edge& edge : graph.edges()) {
    if (edge.kind == EdgeKind::spatial && is_left({edge.from, edge.from_along}) &&
        is_left({edge.to, edge.to_along}))
      roadmap.nodes.push_back(junction_of(edge));
  }
  for (const Span span : left) add_ways_along(graph, span, roadmap);
  return roadmap;
}

std::string id_of_way(const Pass& pass) {
  return fmt::format("way-{}-{}", spelling_of(pass.from), spelling_of(pass.to));
}

std::optional<RoadNode> node_called(const PoseGraph& graph, const std::string& id) {
  if (id == "start" || id == "end" || find_named(graph.places(), id) != graph.places().end())
    return RoadNode{.id = id, .spot = spot_of(graph, {id}), .is_place = true};
  if (std::string_view rest = id; const std::optional<Spot> spot = take_spot(graph, "point-", rest))
    return rest.empty() ? std::optional(point_at(*spot)) : std::nullopt;
  for (const Edge& edge : graph.edges()) {
    if (edge.kind == EdgeKind::spatial && junction_of(edge).id == id) return junction_of(edge);
  }
  return std::nullopt;
}

std::optional<Pass> way_called(const PoseGraph& graph, const std::string& id) {
  std::string_view rest = id;
  const std::optional<Spot> from = take_spot(graph, "way-", rest);
  const std::optional<Spot> to = take_spot(graph, "-", rest);
  if (!from || !to || !rest.empty() ||
      graph.vertices()[from->vertex].run != graph.vertices()[to->vertex].run)
    return std::nullopt;
  return Pass{*from, *to};
}

std::vector<Pass> shortest_way(const PoseGraph& graph, Spot from, Spot to) {
  RouteRequest request{.start = {from}, .stops = {{to}}, .clock = kForGood, .is_shortest = true};
  std::vector<Pass> passes = plan_route(graph, request).passes;
  std::erase_if(passes, [](const Pass& pass) { return pass.from == pass.to; });
  return passes;
}

}  // namespace retrace::map
