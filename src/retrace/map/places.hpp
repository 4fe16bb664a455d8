#pragma once

#include <span>
#include <string>

#include "retrace/core/goal.hpp"
#include "retrace/map/routing.hpp"

// Where a goal leads on a map. Each throws InputError, in plain words.

namespace retrace::map {

Spot spot_of(const PoseGraph& graph, const Target& target);

/// By the nearest place on its run, as "12 m before shed", or else by its vertex.
std::string spot_in_words(const PoseGraph& graph, Spot spot);
std::string span_in_words(const PoseGraph& graph, Span span);

/// What a repeat goal asks of a robot at `here`, apart from its actions.
std::vector<Stop> stops_of(const PoseGraph& graph, const Goal& repeat, Spot here,
                           bool as_taught = false);

Station station_of(const PoseGraph& graph, const Target& target);
/// A stop at which the robot faces as the target asks.
Stop station_stop(const PoseGraph& graph, const Target& target);

/// The steps of a repeat that has targets, steps or a route, for one lap.
std::vector<RouteStep> steps_of(const PoseGraph& graph, const Goal& repeat);
/// It looks at no map, so it serves for places that are still to be taught.
void require_sound(const std::vector<RouteStep>& steps, int laps);

/// The two ends of each stretch that has a tag, in an order to drive them in. A robot that cannot
/// turn about takes each `as_taught`.
std::vector<Stop> stops_to_cover(const PoseGraph& graph, const std::string& tag, bool as_taught);

}  // namespace retrace::map
