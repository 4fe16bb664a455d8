#pragma once

#include "retrace/map/pose_graph.hpp"

namespace retrace::console {

/// How a pose graph has grown. Copying a large graph whole would hold up a control step, so the
/// console keeps a graph of its own and is told only of changes.
struct GraphChanges {
  std::vector<Run> runs;
  std::vector<Vertex> vertices;
  std::vector<Edge> edges;
  std::size_t first_way = 0;
  std::vector<Way> ways;             ///< From `first_way` on
  std::optional<Markings> markings;  ///< Where they have changed
  std::optional<Undo> undo;          ///< With them, but only its edit
  std::optional<GeoAnchor> anchor;
  std::size_t first_notes = 0;
  std::vector<VertexNotes> notes;  ///< From `first_notes` on

  void apply_to(PoseGraph& graph) const;
};

/// Gathers the changes of a graph until they are taken.
class GraphWatcher {
 public:
  /// Counts all that the graph holds as known.
  explicit GraphWatcher(const PoseGraph& graph);

  /// The graph does not tell which ways have changed. A teach touches only the newest, so the
  /// others are read only where `old_ways_too` says so, or after an edit.
  void look(bool old_ways_too);
  std::optional<GraphChanges> take();

 private:
  const PoseGraph& graph_;
  std::uint64_t revision_;
  std::uint64_t markings_revision_;
  std::size_t runs_;
  std::size_t vertices_;
  std::size_t edges_;
  std::optional<GraphChanges> changes_;
};

}  // namespace retrace::console
