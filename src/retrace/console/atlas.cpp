#include "retrace/console/atlas.hpp"

#include <algorithm>
#include <ranges>

#include "retrace/console/json.hpp"
#include "retrace/formats/geo_json.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/mission_json.hpp"
#include "retrace/map/display.hpp"
#include "retrace/map/grades.hpp"
#include "retrace/map/places.hpp"
#include "retrace/map/spans.hpp"

namespace retrace::console {
namespace {

/// Every teach but the first branches off by one edge, so each further edge closes a loop.
std::size_t loops_in(const PoseGraph& graph) {
  const std::size_t edges = graph.edges().size() + 1;
  return graph.vertices().empty() ? 0 : edges - std::min(edges, graph.vertices().size());
}

}  // namespace

Atlas::Atlas(PoseGraph graph) : graph_(std::move(graph)), layout_(map::taught_layout(graph_)) {
  update(std::nullopt);
}

void Atlas::update(const std::optional<GraphChanges>& changes) {
  if (changes) {
    if (changes->markings || changes->first_way + 2 < graph_.vertices().size()) ++edition_;
    changes->apply_to(graph_);
    map::extend_layout(graph_, layout_);
    ++revision_;
  }
  if (relaxing_.valid() &&
      relaxing_.wait_for(std::chrono::seconds(0)) == std::future_status::ready) {
    layout_ = relaxing_.get();
    map::extend_layout(graph_, layout_);
    ++revision_;
    ++edition_;
  }
  if (!relaxing_.valid() && loops_in(graph_) != relaxed_loops_) {
    relaxed_loops_ = loops_in(graph_);
    relaxing_ =
        std::async(std::launch::async, [graph = graph_] { return map::relaxed_layout(graph); });
  }
}

Pose2 Atlas::pose_of(const Whereabouts& robot) const {
  return (pose_of(robot.vertex) * robot.T_vertex_robot.mean).planar();
}

Vec2 Atlas::point_of(Spot spot) const {
  const Vec3 point = map::position_of(graph_, layout_, spot);
  return {point.x, point.y};
}

std::vector<Vec2> Atlas::line_of(const NetworkRoute& route) const {
  return retrace::map::line_of(graph_, layout_, route);
}

Json Atlas::json_of_way(VertexId vertex) const {
  const Way& way = graph_.ways()[vertex];
  const double length = graph_.length_after(vertex);
  JsonObject json = json_object();
  json.add("line", std::vector{point_of({vertex, 0}), point_of({vertex, length})})
      .add("length", length);
  if (graph_.rules().after({vertex, length / 2}).is_removed) json.add("removed", true);
  // The map keeps the sides of the robot, which may have been reversing.
  const bool is_reversed = way.reversed > way.length / 2;
  if (way.left) json.add(is_reversed ? "right" : "left", way.left);
  if (way.right) json.add(is_reversed ? "left" : "right", way.right);
  if (way.speed_limit) json.add("speed", way.speed_limit);
  return json;
}

Json Atlas::json_of_places() const {
  std::map<std::string, Spot> places = graph_.places();
  if (graph_.has_ways()) {
    for (const char* name : {"start", "end"}) places[name] = map::spot_of(graph_, {.place = name});
  }
  return json_list(places, [this](const auto& place) {
    const auto& [name, spot] = place;
    const Station station = map::station_of(graph_, {name});
    // The vertex's heading is near enough for a picture.
    const Pose2 on_way{point_of(spot), pose_of(spot.vertex).planar().yaw};
    return json_object()
        .add("name", name)
        .add("charger", station.is_charger)
        .add("facing", station.yaw)
        .add("named", graph_.places().contains(name))
        .add("at", on_way * station.offset)
        .add("vertex", spot.vertex)
        .add("along", spot.along);
  });
}

Json Atlas::json_of_rules() const {
  return json_list(map::spans_with_rules(graph_), [this](Span span) {
    return formats::rules_json(graph_.rules().after(span.from))
        .add("from", formats::spot_json(span.from))
        .add("to", formats::spot_json(span.to))
        .add("words", map::span_in_words(graph_, span))
        .add("line", json_of(line_of(span), kMillimetres));
  });
}

Json Atlas::json_of_anchor() const {
  const std::optional<GeoAnchor>& anchor = graph_.anchor();
  if (!anchor) return json_null();
  return json_object()
      .add("latitude", json_of(anchor->latitude, 9))
      .add("longitude", json_of(anchor->longitude, 9))
      .add("map_pose", formats::layout_on_earth(*anchor, layout_));
}

Json Atlas::json_of_grades() const {
  const auto json_of_stretch = [this](const map::WeakStretch& weak) {
    std::vector<Vec2> line;
    for (VertexId id = weak.first; id <= weak.last; ++id) line.push_back(point_of({id, 0}));
    line.push_back(point_of({weak.last, graph_.length_after(weak.last)}));
    return json_object()
        .add("weakness", name_of(weak.weakness))
        .add("advice", advice_on(weak.weakness))
        .add("length", weak.to - weak.from)
        .add("line", line);
  };
  std::vector<map::TeachGrade> grades;
  for (const RunId run : map::taught_runs(graph_)) {
    if (std::optional<map::TeachGrade> grade = map::grade_of(graph_, run))
      grades.push_back(std::move(*grade));
  }
  return json_list(grades, [&](const map::TeachGrade& grade) {
    return json_object()
        .add("grade", grade.verdict())
        .add("blur", grade.blur)
        .add("distinctive", grade.distinctive)
        .add("weak", json_list(grade.weak, json_of_stretch));
  });
}

std::string Atlas::json(std::size_t first) const {
  const auto count = static_cast<VertexId>(graph_.vertices().size());
  const auto from = static_cast<VertexId>(std::min<std::size_t>(first, count));
  std::vector<std::vector<Vec2>> junctions;
  for (const Edge& edge : graph_.edges()) {
    if (edge.kind != EdgeKind::spatial || graph_.is_removed(edge.from) ||
        graph_.is_removed(edge.to))
      continue;
    junctions.push_back(
        {point_of({edge.from, edge.from_along}), point_of({edge.to, edge.to_along})});
  }
  const auto& undo = graph_.undo();
  return json_object()
      .add("revision", revision_)
      .add("edition", edition_)
      .add("first", from)
      .add("ways", json_list(std::views::iota(from, count),
                             [this](VertexId vertex) { return json_of_way(vertex); }))
      .add("junctions", junctions)
      .add("places", json_of_places())
      .add("anchor", json_of_anchor())
      .add("grades", json_of_grades())
      .add("rules", json_of_rules())
      .add("routes", json_list(graph_.markings().routes,
                               [](const auto& route) {
                                 return json_object()
                                     .add("name", route.first)
                                     .add("steps", formats::steps_json(route.second));
                               }))
      .add("undo", undo ? json_of(undo->edit) : json_null())
      .str();
}

}  // namespace retrace::console
