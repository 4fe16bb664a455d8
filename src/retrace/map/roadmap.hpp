#pragma once

#include <optional>
#include <string>
#include <vector>

#include "retrace/map/routing.hpp"

// The network as a fleet's master sees it: nodes, and the ways between them. An id that is no
// place's name spells out its spots, so it holds however the map grows.

namespace retrace::map {

struct RoadNode {
  std::string id;
  Spot spot;
  std::optional<Spot> twin;  ///< Of a junction: where it is on the later of its ways
  bool is_place = false;
};

struct Roadmap {
  struct Way {
    std::size_t from = 0;  ///< Indices of nodes, in the order of the teach
    std::size_t to = 0;
    Span span;
  };

  std::vector<RoadNode> nodes;
  std::vector<Way> ways;
};

/// Its nodes are the places, the junctions and the dead ends.
Roadmap roadmap_of(const PoseGraph& graph);
std::string id_of_way(const Pass& pass);

// Each gives nothing for an id that it does not know.
std::optional<RoadNode> node_called(const PoseGraph& graph, const std::string& id);
std::optional<Pass> way_called(const PoseGraph& graph, const std::string& id);

/// For any robot, and whatever is closed, but by the map's one-way rules. Throws NoRoute.
std::vector<Pass> shortest_way(const PoseGraph& graph, Spot from, Spot to);

}  // namespace retrace::map
