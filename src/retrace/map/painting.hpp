#pragma once

#include "retrace/core/goal.hpp"
#include "retrace/map/routing.hpp"

// The edits of rules, as `apply_edit` describes them. Each begins and ends exactly at its places,
// and also binds other ways on the same ground.

namespace retrace::map {

/// The shortest way through a goal's targets, whatever its rules.
NetworkRoute route_to_paint(const PoseGraph& graph, const Goal& goal);
/// Its passes, but not the few centimetres by which its places miss the junctions beside them. To
/// shut those would cut the way that the places are on.
std::vector<Pass> passes_to_shut(const PoseGraph& graph, const Goal& goal);

void paint_ways(const PoseGraph& graph, const Goal& paint, RuleMap& rules);
/// For a `close` or an `open`, whose `until` is by the site's clock.
void close_ways(const PoseGraph& graph, const Goal& goal, double clock, RuleMap& rules);

}  // namespace retrace::map
