#pragma once

#include "retrace/console/atlas.hpp"
#include "retrace/console/desk.hpp"
#include "retrace/console/json.hpp"
#include "retrace/console/sandbox.hpp"

// The answers that docs/console.md describes and page/types.ts declares.

namespace retrace::console {

/// Why the robot may not be driven by hand now; empty where it may.
std::string why_not_by_hand(const DeskView& view);

/// All of the state but the simulator's part.
JsonObject state_json(const DeskView& view, const Atlas& atlas, const Robot& robot);
Json simulator_json(const Sandbox::View& view, const Pose2& T_world_map);

Json robot_json(const Robot& robot);
Json world_json(const sim::Scenario& scenario);
/// With a graph, its points are named by the places near them.
Json report_json(const GoalReport& report, const PoseGraph* graph);
Json route_json(const NetworkRoute& route, const Atlas& atlas);

/// At most `most` of the points, evenly picked.
std::vector<Vec2> at_most(std::size_t most, std::vector<Vec2> points);

}  // namespace retrace::console
