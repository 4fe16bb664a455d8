#pragma once

#include <future>

#include "retrace/console/graph_changes.hpp"
#include "retrace/console/json.hpp"
#include "retrace/map/layout.hpp"
#include "retrace/navigation/mission_state.hpp"

namespace retrace::console {

/// The console's own copy of the network, laid out in the one frame that the API speaks of.
class Atlas {
 public:
  explicit Atlas(PoseGraph graph);

  /// Also takes up a better layout, once one has been worked out in the background.
  void update(const std::optional<GraphChanges>& changes);

  const PoseGraph& graph() const { return graph_; }
  Pose2 pose_of(const Whereabouts& robot) const;
  Vec2 point_of(Spot spot) const;
  std::vector<Vec2> line_of(const NetworkRoute& route) const;
  std::vector<Vec2> line_of(Span span) const {
    return line_of(NetworkRoute{{{span.from, span.to}}});
  }
  const Pose3& pose_of(VertexId vertex) const { return layout_.at(vertex); }

  /// Rises with every change.
  std::size_t revision() const { return revision_; }
  /// Rises where ways have changed that are older than the newest two.
  std::size_t edition() const { return edition_; }

  /// The network, with the ways from `first` on.
  std::string json(std::size_t first) const;

 private:
  Json json_of_way(VertexId vertex) const;
  Json json_of_places() const;
  Json json_of_grades() const;
  Json json_of_rules() const;
  Json json_of_anchor() const;

  PoseGraph graph_;
  map::Layout layout_;
  std::future<map::Layout> relaxing_;
  std::size_t relaxed_loops_ = 0;
  std::size_t revision_ = 0;
  std::size_t edition_ = 0;
};

}  // namespace retrace::console
