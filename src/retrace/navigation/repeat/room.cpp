#include "retrace/navigation/repeat/room.hpp"

#include <algorithm>

#include "retrace/map/whereabouts.hpp"

namespace retrace::navigation {

bool Room::is_at(Vec2 point, double spare) const {
  constexpr double kGapToTaught = 0.05;
  return std::ranges::none_of(sighting_.points, [&](const SolidPoint& solid) {
    return !solid.may_be_slope && distance(solid.position, point) <
                                      radius_ + spare + (solid.taught ? kGapToTaught : margin_);
  });
}

Span Room::cramped_span(const Map& map, Spot spot, const Pose2& T_robot_vertex) const {
  constexpr double kStride = 0.25;
  constexpr int kMostStrides = 80;
  // A turn slides, and what is seen from afar is seen in part, m.
  constexpr double kSpare = 0.15;
  const PoseGraph& graph = map.graph();
  const auto way_out = [&](double stride) {
    Spot at = spot;
    Pose2 frame = T_robot_vertex;
    for (int i = 0; i < kMostStrides; ++i) {
      const Spot next = graph.moved(at, stride);
      if (next == at) break;
      for (VertexId id = at.vertex; id < next.vertex; ++id)
        frame = frame * graph.edge_after(id)->T_from_to.mean.planar();
      for (VertexId id = at.vertex; id > next.vertex; --id)
        frame = frame * graph.edge_after(id - 1)->T_from_to.mean.planar().inverse();
      at = next;
      if (is_at(frame * pose_at(map, at).planar().position, kSpare)) break;
    }
    return at;
  };
  return {way_out(-kStride), way_out(kStride)};
}

std::vector<Span> Room::cramped_around(const Map& map, Spot spot, const Pose2& T_robot_spot) const {
  const PoseGraph& graph = map.graph();
  const Pose2 T_robot_vertex = T_robot_spot * pose_at(map, spot).planar().inverse();
  std::vector<Span> spans{cramped_span(map, spot, T_robot_vertex)};
  const Span own = spans.front();
  for (const auto& [vertex, T_vertex_other] : graph.around(spot.vertex, 3)) {
    for (const Edge& edge : graph.edges()) {
      if (edge.kind != EdgeKind::spatial || (edge.from != vertex && edge.to != vertex)) continue;
      Spot here{edge.from, edge.from_along};
      Spot there{edge.to, edge.to_along};
      if (edge.from == vertex) std::swap(here, there);
      const Pose2 frame = T_robot_vertex * T_vertex_other.mean.planar();
      if (own.from <= here && here <= own.to &&
          !is_at(frame * pose_at(map, there).planar().position))
        spans.push_back(cramped_span(map, there, frame));
    }
  }
  return spans;
}

}  // namespace retrace::navigation
