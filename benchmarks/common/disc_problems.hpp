#pragma once

#include <vector>

#include "common/stopwatch.hpp"
#include "retrace/planning/refinement.hpp"
#include "retrace/planning/search_tree.hpp"
#include "retrace/route/route.hpp"
#include "support/clutter.hpp"
#include "support/routes.hpp"

// Problems in the manner of the thesis's section 3.5: a point robot, 15 m of straight route, a
// corridor of 2.5 m each side, and from 6 to 24 discs, four of them on the route.

namespace retrace::bench {

inline constexpr double kProblemLength = 15;
inline constexpr double kProblemHalfWidth = 2.5;

inline const Route& problem_route() {
  static const Route route(testing::along({{kProblemLength, 0}}), kProblemHalfWidth);
  return route;
}

inline std::vector<Disc> disc_problem(int number) {
  Random random(number);
  return testing::clutter(problem_route().frame_from(0), 6 + 2 * (number % 10), 4, random);
}

inline Problem problem_among(const ObstacleField& obstacles, const PlannerOptions& options) {
  static const Robot point;
  return {problem_route().frame_from(0),
          {.goal = kProblemLength},
          point,
          obstacles,
          Margin(0, point.footprint, obstacles, {}, 0),
          options};
}

struct Improvement {
  double milliseconds = 0;  ///< Since the discs were handed over
  double cost = 0;
  Polyline polyline;
};

/// Each better solution of one search, the first of them still unrefined.
inline std::vector<Improvement> improvements(const std::vector<Disc>& discs,
                                             const PlannerOptions& options, int batches, int seed) {
  const Stopwatch watch;
  const ObstacleField obstacles(discs);
  const Problem problem = problem_among(obstacles, options);
  SearchTree tree(options, seed);
  tree.repair(problem);
  std::vector<Improvement> found;
  const auto offer = [&](const Polyline& polyline) {
    const double cost = problem.cost(polyline);
    if (found.empty() || cost < found.back().cost)
      found.push_back({watch.milliseconds(), cost, polyline});
  };
  for (int batch = 0; batch < batches; ++batch) {
    tree.improve(problem);
    if (const std::optional<Polyline> rough = tree.solution()) {
      offer(*rough);
      offer(planning::refine(problem, *rough));
    }
  }
  if (!found.empty()) offer(planning::polish(problem, found.back().polyline));
  return found;
}

}  // namespace retrace::bench
