#include "retrace/map/layout.hpp"

#include <set>

namespace retrace::map {
namespace {

Vec2 flat(Vec3 point) { return {point.x, point.y}; }

}  // namespace

Layout taught_layout(const PoseGraph& graph) {
  Layout layout;
  layout.reserve(graph.vertices().size());
  for (const Vertex& vertex : graph.vertices()) layout.push_back(vertex.T_map_vertex);
  return layout;
}

void extend_layout(const PoseGraph& graph, Layout& layout) {
  for (auto id = static_cast<VertexId>(layout.size()); id < graph.vertices().size(); ++id) {
    Pose3 pose = graph.vertices()[id].T_map_vertex;
    for (const auto& [other, T_vertex_other] : graph.around(id, 1)) {
      if (other >= id) continue;
      pose = layout[other] * T_vertex_other.mean.inverse();
      break;
    }
    layout.push_back(pose);
  }
}

Vec3 position_of(const PoseGraph& graph, const Layout& layout, Spot spot) {
  const Edge* edge = graph.edge_after(spot.vertex);
  const Vec3 end = edge != nullptr ? edge->T_from_to.mean.position : graph.ways()[spot.vertex].end;
  const double share = spot.along > 0 ? spot.along / graph.length_after(spot.vertex) : 0;
  return layout[spot.vertex] * Vec3{share * end.x, share * end.y, share * end.z};
}

Spot nearest_spot(const PoseGraph& graph, const Layout& layout, Vec2 point) {
  Spot nearest;
  double least = std::numeric_limits<double>::infinity();
  for (VertexId vertex = 0; vertex < graph.vertices().size(); ++vertex) {
    const double length = graph.length_after(vertex);
    const Vec2 from = flat(layout[vertex].position);
    if (distance(from, point) - length >= least || graph.is_removed(vertex)) continue;
    const Vec2 to = flat(position_of(graph, layout, {vertex, length}));
    const double share = nearest_share(point, from, to);
    const double gap = distance(point, lerp(from, to, share));
    if (gap >= least) continue;
    least = gap;
    nearest = {vertex, share * length};
  }
  return nearest;
}

std::vector<Vec2> line_of(const PoseGraph& graph, const Layout& layout, const NetworkRoute& route) {
  std::set<std::pair<Spot, Spot>> drawn;
  std::size_t count = 0;
  for (std::size_t i = 0; i < route.passes.size(); ++i) {
    if (drawn.emplace(route.passes[i].from, route.passes[i].to).second) count = i + 1;
  }
  std::vector<Vec2> line;
  for (const Pass& pass : std::span(route.passes).first(count)) {
    line.push_back(flat(position_of(graph, layout, pass.from)));
    for (VertexId id = pass.from.vertex; id < pass.to.vertex; ++id) {
      line.push_back(flat(layout[id + 1].position));
    }
    for (VertexId id = pass.from.vertex; id > pass.to.vertex; --id) {
      line.push_back(flat(layout[id].position));
    }
    line.push_back(flat(position_of(graph, layout, pass.to)));
  }
  return line;
}

}  // namespace retrace::map
