#include "retrace/planning/route_plan.hpp"

#include "retrace/core/checked.hpp"
#include "retrace/planning/planner.hpp"
#include "retrace/planning/refinement.hpp"

namespace retrace {
namespace {

/// This far from an obstacle, the best detour is back on the route to within a millimetre.
constexpr double kDetourReach = 8;
constexpr double kLongestWindow = 40;

/// Every solution of the tree is refined, as the cheapest rough path need not be in the class with
/// the cheapest taut one.
std::optional<Polyline> solve(const Problem& problem, const PlannerOptions& options,
                              std::uint64_t seed) {
  SearchTree tree(options, seed);
  tree.repair(problem);
  std::optional<Polyline> best = tree.solution();
  for (int batch = 0; batch < options.offline_batches; ++batch) {
    if (!tree.improve(problem)) continue;
    Polyline taut = planning::refine(problem, checked(tree.solution()));
    if (!best || problem.cost(taut) < problem.cost(*best)) best = std::move(taut);
  }
  if (!best) return std::nullopt;
  return planning::polish(problem, std::move(*best));
}

void append(const Path& more, Path& path) { path.insert(path.end(), more.begin() + 1, more.end()); }

}  // namespace

RoutePlan plan_route(const Route& route, const Robot& robot, const ObstacleField& obstacles,
                     double margin, const PlannerOptions& options, std::uint64_t seed) {
  RoutePlan plan{.path = {route.points().front()}};
  const Footprint& body = robot.footprint;
  const Margin gap(margin, body, obstacles, plan.path.front().pose, 0);
  const auto keep_to_route = [&](const Frame& frame, double to) {
    const double from = plan.path.back().p;
    append(frame.slice(from, to), plan.path);
    plan.cost += plan.path.back().p - from;
  };

  while (plan.path.back().p < route.length()) {
    const double from = plan.path.back().p;
    const Frame frame = route.frame_from(route.leg_at(from));
    const auto contact_within = [&](double p, double length) {
      return first_contact(frame.slice(p, p + length), body, obstacles, gap, 0);
    };
    const std::optional<double> contact = contact_within(from, kLongestWindow + kDetourReach);
    if (!contact) {
      keep_to_route(frame, from + kLongestWindow);
      continue;
    }

    keep_to_route(frame, std::max(*contact - kDetourReach, from));
    const PathPoint start = plan.path.back();
    double end = *contact;
    while (end < start.p + kLongestWindow && contact_within(end, kDetourReach)) end += 1;
    end = next_open_place(frame, end + kDetourReach, 1, frame.end(), body, obstacles, gap);
    const Query query{.start = {start.p, 0}, .start_yaw = start.pose.yaw, .goal = end};
    const Problem problem(frame, query, robot, obstacles, gap, options);
    const std::optional<Polyline> detour = solve(problem, options, seed);
    if (!detour) {
      keep_to_route(frame, *contact);
      plan.blocked_at = contact;
      break;
    }
    append(problem.path_of(*detour), plan.path);
    plan.cost += problem.cost(*detour);
  }
  return plan;
}

}  // namespace retrace
