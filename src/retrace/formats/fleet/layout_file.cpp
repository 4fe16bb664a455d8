#include "retrace/formats/fleet/layout_file.hpp"

#include "retrace/formats/fleet/messages.hpp"
#include "retrace/formats/text/json_writer.hpp"
#include "retrace/map/calendar.hpp"
#include "retrace/map/narrows.hpp"
#include "retrace/map/places.hpp"
#include "retrace/map/roadmap.hpp"
#include "retrace/map/spans.hpp"

namespace retrace::formats {
namespace {

constexpr int kLayoutDecimals = 4;

JsonObject xy_json(Vec2 point) {
  return JsonObject(kLayoutDecimals).add("x", point.x).add("y", point.y);
}

class LayoutWriter {
 public:
  LayoutWriter(const PoseGraph& graph, const map::SiteFrame& frame, const Robot& robot,
               const LayoutHeading& heading)
      : graph_(graph), frame_(frame), robot_(robot), heading_(heading) {}

  JsonObject node_json(const map::RoadNode& node) const {
    JsonObject properties(kLayoutDecimals);
    properties.add("vehicleTypeId", heading_.vehicle_type);
    if (station_of(node).is_charger) {
      properties.add("actions",
                     json_list(std::array{"startCharging", "stopCharging"}, [](const char* type) {
                       return JsonObject()
                           .add("actionType", type)
                           .add("requirementType", "CONDITIONAL")
                           .add("blockingType", "HARD");
                     }));
    }
    return JsonObject()
        .add("nodeId", node.id)
        .add("mapId", heading_.map_id)
        .add("nodePosition", xy_json(position_of(node)))
        .add("vehicleTypeNodeProperties", JsonList().add(properties));
  }

  /// A node has no theta, which would bind a robot that only passes.
  JsonObject station_json(const map::RoadNode& node) const {
    JsonObject position = xy_json(position_of(node));
    if (const std::optional<double> yaw = station_of(node).yaw)
      position.add("theta", wrap_angle(frame_.pose_of(node.spot).yaw + *yaw));
    return JsonObject()
        .add("stationId", node.id)
        .add("interactionNodeIds", JsonList().add(node.id))
        .add("stationPosition", position);
  }

  /// Empty where the map's rules bar that direction.
  std::optional<JsonObject> edge_json(const map::RoadNode& from, const map::RoadNode& to,
                                      const Pass& pass) const {
    const bool is_by_camera = graph_.runs().front().sensor == Sensor::stereo;
    const OneWay against = pass.to < pass.from ? OneWay::as_taught : OneWay::against_teach;
    bool is_barred = false;
    bool may_turn = !robot_.is_car() && !is_by_camera;
    double speed = 0;  // The robot slows for a lower limit on a part of it by itself
    map::for_each_piece(graph_, map::span_of(pass), [&](Span, const Rules& rules) {
      is_barred |= rules.is_closed(kAfterTimedClosures) || rules.one_way == against;
      may_turn &= !rules.no_turning;
      speed = std::max(speed, rules.speed_limit.value_or(INFINITY));
    });
    if (is_barred) return std::nullopt;
    JsonObject properties(kLayoutDecimals);
    properties.add("vehicleTypeId", heading_.vehicle_type).add("rotationAllowed", may_turn);
    if (is_by_camera)
      properties.add("vehicleOrientation", pass.to < pass.from ? 3.1415 : 0.0)
          .add("orientationType", "TANGENTIAL");
    if (speed > 0 && std::isfinite(speed)) properties.add("maxSpeed", speed);
    // Nodes on one spot have ways of no length between them, which the spot cannot tell apart.
    const bool has_length = map::id_of_way(pass) != map::id_of_way({pass.to, pass.from});
    return JsonObject()
        .add("edgeId", has_length ? map::id_of_way(pass)
                                  : (from.id + " to " + to.id).substr(0, kFleetIdBytes))
        .add("startNodeId", from.id)
        .add("endNodeId", to.id)
        .add("vehicleTypeEdgeProperties",
             JsonList().add(properties.add("trajectory", trajectory_json(from, to, pass))));
  }

 private:
  Station station_of(const map::RoadNode& node) const {
    return node.is_place ? map::station_of(graph_, {node.id}) : Station{};
  }
  Vec2 position_of(const map::RoadNode& node) const {
    return frame_.pose_of(node.spot) * station_of(node).offset;
  }

  /// A NURBS of degree 1, which is a line of straight pieces.
  JsonObject trajectory_json(const map::RoadNode& from, const map::RoadNode& to,
                             const Pass& pass) const {
    const double length = map::length_of(graph_, map::span_of(pass));
    std::vector<Vec2> line = frame_.line_of({pass}, std::max(0.5, 2 * length / kTrajectoryPoints));
    line.front() = position_of(from);
    line.back() = position_of(to);
    JsonList knots(6);
    knots.add(0);
    for (std::size_t i = 0; i < line.size(); ++i)
      knots.add(static_cast<double>(i) / static_cast<double>(line.size() - 1));
    return JsonObject()
        .add("degree", 1)
        .add("knotVector", knots.add(1))
        .add("controlPoints", json_list(line, xy_json));
  }

  const PoseGraph& graph_;
  const map::SiteFrame& frame_;
  const Robot& robot_;
  const LayoutHeading& heading_;
};

}  // namespace

LayoutFile layout_file(const PoseGraph& graph, const map::SiteFrame& frame, const Robot& robot,
                       const std::vector<Narrow>& narrows, const LayoutHeading& heading) {
  const LayoutWriter writer(graph, frame, robot, heading);
  const map::Roadmap roadmap = map::roadmap_of(graph);
  LayoutFile file{.nodes = roadmap.nodes.size()};
  JsonList nodes;
  JsonList stations;
  for (const map::RoadNode& node : roadmap.nodes) {
    nodes.add(writer.node_json(node));
    if (node.is_place) stations.add(writer.station_json(node));
  }
  JsonList edges;
  const auto add_edge = [&](std::size_t from, std::size_t to, const Pass& pass) {
    if (const auto edge = writer.edge_json(roadmap.nodes[from], roadmap.nodes[to], pass)) {
      edges.add(*edge);
      ++file.edges;
    }
  };
  for (const auto& [from, to, span] : roadmap.ways) {
    if (map::narrow_on(narrows, span) != nullptr) continue;
    add_edge(from, to, {span.from, span.to});
    add_edge(to, from, {span.to, span.from});
  }
  const JsonObject about = JsonObject()
                               .add("projectIdentification", heading.map_id)
                               .add("creator", "Retrace")
                               .add("exportTimestamp", map::time_in_words(heading.time))
                               .add("lifVersion", "1.0.0");
  const JsonObject layout = JsonObject()
                                .add("layoutId", heading.map_id)
                                .add("layoutVersion", heading.map_version)
                                .add("nodes", nodes)
                                .add("edges", edges)
                                .add("stations", stations);
  file.text = indented_json(
      JsonObject().add("metaInformation", about).add("layouts", JsonList().add(layout)).str());
  return file;
}

}  // namespace retrace::formats
