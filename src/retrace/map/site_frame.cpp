#include "retrace/map/site_frame.hpp"

#include <algorithm>

#include "retrace/map/naming.hpp"
#include "retrace/map/spans.hpp"

namespace retrace::map {
namespace {

/// Spreads the gap at a merge over its teach, or over the loop where that joins itself.
void close_gap(const PoseGraph& graph, const Edge& merge, VertexId first, Layout& layout) {
  const std::vector<Vertex>& vertices = graph.vertices();
  const Pose2 end = layout[merge.from].planar();
  const Pose2 wanted = (layout[merge.to] * merge.T_from_to.mean.inverse()).planar();
  const VertexId start = std::max(first, merge.to);
  const double length = vertices[merge.from].travelled - vertices[start].travelled;
  for (VertexId id = start + 1; id <= merge.from && length > 0; ++id) {
    const double share = (vertices[id].travelled - vertices[start].travelled) / length;
    const Vec2 at = layout[id].planar().position;
    const Pose2 turn_there = Pose2{at + share * (wanted.position - end.position),
                                   share * wrap_angle(wanted.yaw - end.yaw)} *
                             Pose2{-at};
    layout[id] = Pose3::from_planar(turn_there) * layout[id];
  }
}

}  // namespace

Layout site_layout(const PoseGraph& graph) {
  const std::vector<Vertex>& vertices = graph.vertices();
  Layout layout = taught_layout(graph);
  // The junctions are in the order of their teaches, each one's branch before its merge.
  for (const Edge& edge : graph.edges()) {
    if (edge.kind != EdgeKind::spatial) continue;
    if (edge.from >= edge.to) {
      close_gap(graph, edge, graph.first_vertex(vertices[edge.from].run), layout);
      continue;
    }
    const Pose3 shift = layout[edge.from] * edge.T_from_to.mean * layout[edge.to].inverse();
    for (VertexId id = edge.to; id < vertices.size() && vertices[id].run == vertices[edge.to].run;
         ++id)
      layout[id] = shift * layout[id];
  }
  return layout;
}

SiteFrame::SiteFrame(const Map& map, const Pose2& T_site_map, const Pose3& T_taught_robot)
    : map_(&map),
      T_taught_robot_(T_taught_robot),
      layout_(site_layout(map.graph())),
      edges_(map.graph().edges().size()) {
  for (Pose3& pose : layout_) pose = Pose3::from_planar(T_site_map) * pose;
}

Pose2 SiteFrame::pose_of(Spot spot) const {
  return (layout_[spot.vertex] * pose_at(*map_, spot) * T_taught_robot_).planar();
}

Pose2 SiteFrame::pose_of(const Whereabouts& robot) const {
  return (layout_[robot.vertex] * robot.T_vertex_robot.mean).planar();
}

Spot SiteFrame::nearest(Vec2 point) const {
  const Spot rough = nearest_spot(map_->graph(), layout_, point);
  const Pose2 taught = Pose2{point, pose_of(rough).yaw} * T_taught_robot_.planar().inverse();
  return foothold_near(*map_, rough.vertex, between(layout_[rough.vertex].planar(), taught)).spot;
}

std::vector<Vec2> SiteFrame::line_of(const std::vector<Pass>& passes, double spacing) const {
  const PoseGraph& graph = map_->graph();
  std::vector<Vec2> line;
  for (const Pass& pass : passes) {
    const double length = graph.station_of(pass.to) - graph.station_of(pass.from);
    const int steps = static_cast<int>(std::abs(length) / spacing) + 1;
    Spot spot = pass.from;
    for (int step = 0; step < steps; ++step, spot = graph.moved(spot, length / steps))
      line.push_back(pose_of(spot).position);
    line.push_back(pose_of(pass.to).position);
  }
  return line;
}

}  // namespace retrace::map
