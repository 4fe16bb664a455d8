#include "retrace/map/pose_graph.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "retrace/core/error.hpp"

namespace retrace {

RunId PoseGraph::add(const Run& run) {
  runs_.push_back(run);
  return static_cast<RunId>(runs_.size() - 1);
}

VertexId PoseGraph::add(const Vertex& vertex) {
  if (vertex.run >= runs_.size()) {
    throw InputError(
        fmt::format("vertex {} belongs to run {}, which is missing", vertices_.size(), vertex.run));
  }
  vertices_.push_back(vertex);
  edges_at_.emplace_back();
  return static_cast<VertexId>(vertices_.size() - 1);
}

void PoseGraph::add(const Edge& edge) {
  if (std::max(edge.from, edge.to) >= vertices_.size() || edge.from == edge.to) {
    throw InputError(
        fmt::format("the edge from {} to {} does not join two vertices", edge.from, edge.to));
  }
  edges_at_[edge.from].push_back(edges_.size());
  edges_at_[edge.to].push_back(edges_.size());
  edges_.push_back(edge);
}

std::vector<PoseGraph::Neighbour> PoseGraph::around(VertexId origin, int hops) const {
  std::vector<Neighbour> found{{.id = origin}};
  std::size_t next = 0;
  for (int hop = 0; hop < hops; ++hop) {
    for (const std::size_t end = found.size(); next < end; ++next) {
      const Neighbour here = found[next];
      for (const std::size_t index : edges_at_.at(here.id)) {
        const Edge& edge = edges_[index];
        const bool forwards = edge.from == here.id;
        const VertexId other = forwards ? edge.to : edge.from;
        const auto is_other = [other](const Neighbour& known) { return known.id == other; };
        if (std::any_of(found.begin(), found.end(), is_other)) continue;
        const UncertainPose& step = edge.T_from_to;
        found.push_back({other, here.T_origin_vertex * (forwards ? step : step.inverse())});
      }
    }
  }
  return found;
}

std::vector<Edge> PoseGraph::chain(RunId run) const {
  std::vector<Edge> links;
  for (const Edge& edge : edges_) {
    if (edge.kind == EdgeKind::temporal && vertices_[edge.from].run == run) links.push_back(edge);
  }
  return links;
}

VertexId PoseGraph::first_vertex(RunId run) const {
  const auto first = std::find_if(vertices_.begin(), vertices_.end(),
                                  [run](const Vertex& vertex) { return vertex.run == run; });
  if (first == vertices_.end()) throw InputError(fmt::format("run {} has no vertex", run));
  return static_cast<VertexId>(first - vertices_.begin());
}

}  // namespace retrace
