#pragma once

#include <cstdint>
#include <optional>

#include "retrace/core/robot.hpp"
#include "retrace/obstacles/obstacle_field.hpp"
#include "retrace/planning/planner_options.hpp"
#include "retrace/route/route.hpp"

namespace retrace {

struct RoutePlan {
  Path path;  ///< As far as a way was found
  double cost = 0;
  std::optional<double> blocked_at;  ///< The p of the first obstacle that was not passed
};

/// Plans a whole route round obstacles that are all known, window by window.
RoutePlan plan_route(const Route& route, const Robot& robot, const ObstacleField& obstacles,
                     double margin, const PlannerOptions& options, std::uint64_t seed);

}  // namespace retrace
