#pragma once

#include <string>

#include "retrace/map/map.hpp"

// Taking ways out of a network. Their data stays in the map, so vertices keep their numbers and
// the edit can be undone. These throw InputError, and then change nothing.

namespace retrace::map {

void remove_ways(const PoseGraph& graph, const Goal& goal, RuleMap& rules);
void discard_teach(const PoseGraph& graph, RuleMap& rules);
/// Whether the ways on both sides of a spot have been removed.
bool is_cut_off(const PoseGraph& graph, Spot spot);
/// In words: the places that no way leads to. Empty for none.
std::string places_cut_off(const PoseGraph& graph);

/// Makes the teach that has just ended the edit that `undo` takes back.
void note_teach(PoseGraph& graph);
/// Puts that teach in place of the way between its branch and its merge, with the places and the
/// rules of that way.
void replace_way(Map& map);

}  // namespace retrace::map
