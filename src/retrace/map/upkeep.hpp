#pragma once

#include <string>
#include <vector>

#include "retrace/map/map.hpp"

namespace retrace::map {

/// Reads every path and submap, and returns a line for each that is damaged, and for each place
/// where the graph does not hold together.
std::vector<std::string> find_damage(const Map& map);

/// Tells maps apart. It stays the same as a map grows, and is 0 for an empty one.
std::uint64_t fingerprint_of(const PoseGraph& graph);

/// The experiences of a vertex, in the order in which they were made.
std::vector<ExperienceId> oldest_first(const PoseGraph& graph, VertexId vertex);

/// Drops all but the newest `keep` experiences of each vertex, and returns how many went.
std::size_t prune_experiences(Map& map, std::size_t keep);

}  // namespace retrace::map
