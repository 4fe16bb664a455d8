// The planner alone: one way along a route, round obstacles that are all known.

#include <cstdio>

#include "retrace/planning/route_plan.hpp"

int main() {
  using namespace retrace;
  const Robot robot{.footprint = Footprint::box(-0.5, 0.5, 0.35)};
  const std::vector<Waypoint> waypoints{{.pose = {{0, 0}}}, {.pose = {{15, 0}}}};
  const Route route(waypoints, /*corridor=*/2.5);
  const ObstacleField obstacles({{.centre = {7, 0.2}, .radius = 0.5}});

  const RoutePlan plan = plan_route(route, robot, obstacles, /*margin=*/0.3, {}, /*seed=*/1);
  if (plan.blocked_at) return 1;
  for (std::size_t i = 0; i < plan.path.size(); i += 20) {
    const Vec2 at = plan.path[i].pose.position;
    std::printf("%5.2f %5.2f\n", at.x, at.y);
  }
}
