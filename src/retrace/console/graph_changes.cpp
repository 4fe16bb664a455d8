#include "retrace/console/graph_changes.hpp"

#include <algorithm>
#include <utility>

namespace retrace::console {
namespace {

/// Returns how many items there are.
template <typename Item>
std::size_t append_from(std::size_t first, const std::vector<Item>& all, std::vector<Item>& to) {
  to.insert(to.end(), all.begin() + static_cast<std::ptrdiff_t>(first), all.end());
  return all.size();
}

}  // namespace

void GraphChanges::apply_to(PoseGraph& graph) const {
  for (const Run& run : runs) graph.add(run);
  for (const Vertex& vertex : vertices) graph.add(vertex);
  for (const Edge& edge : edges) graph.add(edge);
  for (std::size_t i = 0; i < ways.size(); ++i) {
    graph.set_way(static_cast<VertexId>(first_way + i), ways[i]);
  }
  for (std::size_t i = 0; i < notes.size(); ++i)
    graph.set_notes(static_cast<VertexId>(first_notes + i), notes[i]);
  if (markings) graph.set_markings(*markings, undo);
  graph.set_anchor(anchor);
}

GraphWatcher::GraphWatcher(const PoseGraph& graph)
    : graph_(graph),
      revision_(graph.revision()),
      markings_revision_(graph.markings_revision()),
      runs_(graph.runs().size()),
      vertices_(graph.vertices().size()),
      edges_(graph.edges().size()) {}

void GraphWatcher::look(bool old_ways_too) {
  if (std::exchange(revision_, graph_.revision()) == graph_.revision() && !old_ways_too) return;
  const bool is_edited =
      std::exchange(markings_revision_, graph_.markings_revision()) != graph_.markings_revision();
  const std::size_t first_way = old_ways_too || is_edited || vertices_ < 2 ? 0 : vertices_ - 2;
  // A teach may find a twin anywhere on its own way.
  const std::size_t first_notes =
      vertices_ == 0 ? 0 : graph_.first_vertex(graph_.vertices()[vertices_ - 1].run);
  if (!changes_) changes_ = {.first_way = first_way, .first_notes = first_notes};
  GraphChanges& changes = *changes_;
  changes.first_way = std::min(changes.first_way, first_way);
  changes.ways.resize(first_way - changes.first_way);
  append_from(first_way, graph_.ways(), changes.ways);
  changes.notes.resize(first_notes - changes.first_notes);
  append_from(first_notes, graph_.notes(), changes.notes);

  runs_ = append_from(runs_, graph_.runs(), changes.runs);
  vertices_ = append_from(vertices_, graph_.vertices(), changes.vertices);
  edges_ = append_from(edges_, graph_.edges(), changes.edges);
  if (is_edited) {
    changes.markings = graph_.markings();
    changes.undo = graph_.undo() ? std::optional(Undo{graph_.undo()->edit}) : std::nullopt;
  }
  changes.anchor = graph_.anchor();
}

std::optional<GraphChanges> GraphWatcher::take() { return std::exchange(changes_, std::nullopt); }

}  // namespace retrace::console
