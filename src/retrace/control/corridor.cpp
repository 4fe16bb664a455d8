#include "retrace/control/corridor.hpp"

#include <array>

namespace retrace::control {
namespace {

/// No controller holds a line exactly, so even a corridor of no width leaves it this much.
constexpr double kNarrowestCorridor = 0.05;
constexpr double kObstacleReach = 0.4;
constexpr std::size_t kSectors = 12;

/// How far a disc can move from a point along a direction, up to `limit`.
double free_run(Vec2 from, Vec2 direction, double limit, double radius,
                const ObstacleField& obstacles) {
  constexpr double kCloseEnough = 0.02;
  constexpr double kLookAhead = 0.5;
  double run = 0;
  while (run < limit) {
    const double spare =
        obstacles.clearance(Footprint(), from + run * direction, direction, radius + kLookAhead) -
        radius;
    if (spare < 0) break;
    run += std::max(spare, kCloseEnough);
  }
  return std::min(run, limit);
}

}  // namespace

void bound_by_corridor(const PathPoint& plan, const Footprint& body, const ObstacleField& obstacles,
                       double margin, MpcStage& stage) {
  // The body's own constraints keep the full margin; the corridor only has to keep the side.
  const double radius = std::max(-body.distance_to({}), 0.0) + margin / 2;
  const Vec2 normal = plan.route_normal();
  const auto room = [&](double side, double width) {
    const double to_edge = std::max(width, kNarrowestCorridor) - side * plan.q;
    return std::max(free_run(plan.pose.position, side * normal, to_edge, radius, obstacles),
                    std::min(to_edge, kNarrowestCorridor));
  };
  stage.corridor = {plan.pose.position, normal};
  stage.least_offset = -room(-1, plan.corridor.right);
  stage.most_offset = room(1, plan.corridor.left);
}

std::vector<Disc> bounding_obstacles(const Pose2& pose, const Footprint& body,
                                     const ObstacleField& obstacles, double margin) {
  const double reach = body.radius() + margin + kObstacleReach;
  if (obstacles.lower_bound(pose.position) > reach) return {};

  struct Nearest {
    double gap = kObstacleReach;
    const Disc* disc = nullptr;
  };
  std::array<Nearest, kSectors> sectors;
  const Vec2 heading = pose.heading();
  const Vec2 middle = lerp(body.low(), body.high(), 0.5);
  obstacles.for_each_near(pose.position, reach, [&](const Disc& disc, std::size_t) {
    const Vec2 local = unrotate(disc.centre - pose.position, heading);
    const double gap = body.distance_to(local) - disc.radius - margin;
    if (gap >= kObstacleReach) return;
    const double turns = angle_of(local - middle) / (2 * kPi) + 1;
    Nearest& nearest = sectors[static_cast<std::size_t>(turns * kSectors) % kSectors];
    if (gap < nearest.gap) nearest = {gap, &disc};
  });

  std::vector<Disc> discs;
  for (const Nearest& nearest : sectors) {
    if (nearest.disc != nullptr)
      discs.push_back({nearest.disc->centre, nearest.disc->radius + margin});
  }
  return discs;
}

}  // namespace retrace::control
