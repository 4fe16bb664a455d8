#include "retrace/map/pose_graph.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "retrace/core/error.hpp"

namespace retrace {

void PoseGraph::require_vertex(VertexId vertex) const {
  if (vertex >= vertices_.size()) throw InputError(fmt::format("the map has no vertex {}", vertex));
}

RunId PoseGraph::add(const Run& run) {
  runs_.push_back(run);
  return static_cast<RunId>(runs_.size() - 1);
}

VertexId PoseGraph::add(const Vertex& vertex) {
  const bool is_in_order = vertices_.empty() || vertex.run >= vertices_.back().run;
  if (vertex.run >= runs_.size() || !is_in_order) {
    throw InputError(fmt::format("vertex {} belongs to run {}, which is missing or over",
                                 vertices_.size(), vertex.run));
  }
  vertices_.push_back(vertex);
  edges_at_.emplace_back();
  ways_.emplace_back();
  notes_.emplace_back();
  is_changed_.push_back(false);
  const auto id = static_cast<VertexId>(vertices_.size() - 1);
  mark_changed(id);
  ++revision_;
  return id;
}

void PoseGraph::add(const Edge& edge) {
  const bool joins = std::max(edge.from, edge.to) < vertices_.size() && edge.from != edge.to;
  if (!joins || (edge.kind == EdgeKind::temporal && edge.to != edge.from + 1)) {
    throw InputError(
        fmt::format("the edge from {} to {} does not join two vertices", edge.from, edge.to));
  }
  edges_at_[edge.from].push_back(edges_.size());
  edges_at_[edge.to].push_back(edges_.size());
  edges_.push_back(edge);
  ++revision_;
}

void PoseGraph::set_way(VertexId vertex, const Way& way) {
  require_vertex(vertex);
  const Way before = std::exchange(ways_[vertex], way);
  if (std::tie(way.left, way.right, way.speed_limit) !=
      std::tie(before.left, before.right, before.speed_limit)) {
    markings_.rules.change({{vertex}, {vertex + 1}}, [&](Rules& rules) {
      if (way.left != before.left) rules.left = way.left;
      if (way.right != before.right) rules.right = way.right;
      if (way.speed_limit != before.speed_limit) rules.speed_limit = way.speed_limit;
    });
    ++markings_revision_;
  }
  mark_changed(vertex);
  ++revision_;
}

void PoseGraph::set_notes(VertexId vertex, const VertexNotes& notes) {
  require_vertex(vertex);
  notes_[vertex] = notes;
  mark_changed(vertex);
  ++revision_;
}

void PoseGraph::note_traversal(VertexId vertex, double t) {
  require_vertex(vertex);
  ways_[vertex].driven_at = t;
  mark_changed(vertex);
}

void PoseGraph::mark_changed(VertexId vertex) {
  if (!is_changed_[vertex]) changed_ways_.push_back(vertex);
  is_changed_[vertex] = true;
}

std::vector<VertexId> PoseGraph::take_changed_ways() {
  for (const VertexId vertex : changed_ways_) is_changed_[vertex] = false;
  return std::exchange(changed_ways_, {});
}

void PoseGraph::set_place(const std::string& name, std::optional<Spot> spot) {
  if (spot) {
    require_vertex(spot->vertex);
    markings_.places[name] = *spot;
  } else {
    markings_.places.erase(name);
  }
  markings_.stations.erase(name);
  ++markings_revision_;
  ++revision_;
}

void PoseGraph::set_markings(Markings markings, std::optional<Undo> undo) {
  for (const auto& place : markings.places) require_vertex(place.second.vertex);
  for (const auto& change : markings.rules.changes()) {
    if (change.first != Spot{static_cast<VertexId>(vertices_.size())})
      require_vertex(change.first.vertex);
  }
  markings_ = std::move(markings);
  undo_ = std::move(undo);
  for (VertexId vertex = 0; vertex < ways_.size(); ++vertex) {
    Way& way = ways_[vertex];
    const Rules& now = rules().after({vertex, length_after(vertex) / 2});
    const auto limits = std::tie(now.left, now.right, now.speed_limit);
    if (std::tie(way.left, way.right, way.speed_limit) == limits) continue;
    std::tie(way.left, way.right, way.speed_limit) = limits;
    mark_changed(vertex);
  }
  ++markings_revision_;
  ++revision_;
}

void PoseGraph::set_anchor(std::optional<GeoAnchor> anchor) {
  if (anchor) require_vertex(anchor->vertex);
  anchor_ = anchor;
  ++revision_;
}

void PoseGraph::set_body(RunId run, const Footprint& body) {
  if (run >= runs_.size()) throw InputError(fmt::format("the map has no run {}", run));
  bodies_[run] = body;
}

void PoseGraph::set_calibration(RunId run, const SensorCalibration& calibration) {
  if (run >= runs_.size()) throw InputError(fmt::format("the map has no run {}", run));
  calibrations_[run] = calibration;
}

void PoseGraph::set_experience(ExperienceId id, const std::optional<Experience>& experience) {
  require_vertex(id.vertex);
  if (!experience) {
    experiences_.erase(id);
  } else if (experience->run < runs_.size()) {
    experiences_[id] = *experience;
  } else {
    throw InputError(fmt::format("the map has no run {}", experience->run));
  }
}

std::vector<ExperienceId> PoseGraph::experiences_at(VertexId vertex) const {
  std::vector<ExperienceId> ids;
  for (auto entry = experiences_.lower_bound({.vertex = vertex});
       entry != experiences_.end() && entry->first.vertex == vertex; ++entry) {
    ids.push_back(entry->first);
  }
  return ids;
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

const Edge* PoseGraph::edge_after(VertexId vertex) const {
  for (const std::size_t index : edges_at_.at(vertex)) {
    const Edge& edge = edges_[index];
    if (edge.kind == EdgeKind::temporal && edge.from == vertex) return &edge;
  }
  return nullptr;
}

const Edge* PoseGraph::junction_between(Spot a, Spot b) const {
  for (const std::size_t index : edges_at_.at(a.vertex)) {
    const Edge& edge = edges_[index];
    const Spot from{edge.from, edge.from_along};
    const Spot to{edge.to, edge.to_along};
    if (edge.kind == EdgeKind::spatial && std::minmax(from, to) == std::minmax(a, b)) return &edge;
  }
  return nullptr;
}

VertexId PoseGraph::first_vertex(RunId run) const {
  const auto first = std::partition_point(vertices_.begin(), vertices_.end(),
                                          [run](const Vertex& vertex) { return vertex.run < run; });
  if (first == vertices_.end() || first->run != run) {
    throw InputError(fmt::format("run {} has no vertex", run));
  }
  return static_cast<VertexId>(first - vertices_.begin());
}

Spot PoseGraph::end_of(RunId run) const {
  const auto end = std::partition_point(vertices_.begin() + first_vertex(run), vertices_.end(),
                                        [run](const Vertex& vertex) { return vertex.run == run; });
  const auto last = static_cast<VertexId>(end - vertices_.begin() - 1);
  return {last, ways_[last].length};
}

double PoseGraph::length_after(VertexId vertex) const {
  const Vertex& from = vertices_[vertex];
  const bool is_last = vertex + 1 == vertices_.size() || vertices_[vertex + 1].run != from.run;
  return is_last ? ways_[vertex].length : vertices_[vertex + 1].travelled - from.travelled;
}

Spot PoseGraph::moved(Spot spot, double metres) const {
  const auto is_on_run = [&](VertexId other) {
    return other < vertices_.size() && vertices_[other].run == vertices_[spot.vertex].run;
  };
  spot.along += metres;
  while (spot.along < 0 && is_on_run(spot.vertex - 1)) spot.along += length_after(--spot.vertex);
  while (spot.along > length_after(spot.vertex) && is_on_run(spot.vertex + 1))
    spot.along -= length_after(spot.vertex++);
  return {spot.vertex, std::clamp(spot.along, 0.0, length_after(spot.vertex))};
}

bool PoseGraph::is_removed(VertexId vertex) const {
  if (!rules().after({vertex}).is_removed) return false;
  const bool is_first = vertex == 0 || vertices_[vertex - 1].run != vertices_[vertex].run;
  return rules().after({vertex, 0.99 * length_after(vertex)}).is_removed &&
         (is_first || rules().before({vertex}).is_removed);
}

std::optional<RunId> PoseGraph::last_teach() const {
  for (auto vertex = static_cast<VertexId>(vertices_.size()); vertex-- > 0;) {
    if (!is_removed(vertex)) return vertices_[vertex].run;
  }
  return std::nullopt;
}

}  // namespace retrace
