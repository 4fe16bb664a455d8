#pragma once

#include <span>
#include <string>

#include "retrace/core/goal.hpp"
#include "retrace/map/routing.hpp"

// What an operator writes on a map. Each throws InputError, in plain words, and then changes
// nothing.

namespace retrace::map {

Spot spot_of(const PoseGraph& graph, const Target& target);

/// What a repeat goal asks of a robot at `here`.
std::vector<Stop> stops_of(const PoseGraph& graph, const Goal& repeat, Spot here);

/// Moves the name, if a place has it already.
void name_place(PoseGraph& graph, const std::string& name, Spot spot);
void unname_place(PoseGraph& graph, const std::string& name);

NetworkRoute route_to_paint(const PoseGraph& graph, const Goal& paint);
/// Carries out a paint goal on whole ways. Returns the length painted, m.
double paint_ways(PoseGraph& graph, const Goal& paint);

}  // namespace retrace::map
