#include <fmt/core.h>

#include "common/disc_problems.hpp"
#include "driving/studies.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/navigation/follow.hpp"
#include "retrace/sim/run.hpp"
#include "retrace/sim/simulator.hpp"

namespace retrace::bench {
namespace {

constexpr double kStretch = 100;

/// The same 100 m past four obstacles, in the middle of a route made of `stretches` of them.
std::vector<double> step_times(int stretches) {
  const std::vector<sim::Move> stretch{{20, 0}, {20, 1}, {40, -2}, {20, 1}};
  std::vector<sim::Move> moves;
  for (int i = 0; i < stretches; ++i) moves.insert(moves.end(), stretch.begin(), stretch.end());
  const std::vector<Waypoint> route = sim::route_of_moves(moves);

  const Pose2 start = route[(route.size() - 1) / stretches * (stretches / 2)].pose;
  sim::Scenario scenario{.mode = sim::Mode::follow, .route = sim::route_of_moves(stretch, start)};
  for (const double along : {15, 35, 55, 75}) {
    scenario.obstacles.push_back(
        {sim::disc(sim::pose_along(scenario.route, along) * Vec2{0, 0.1}, 0.4)});
  }
  Navigator navigator(make_follow(route, scenario.robot, {}), scenario.robot, {});
  sim::Simulator simulator(scenario, sim::Phase::drive);
  std::vector<double> times;
  for (int step = 0; step < 700; ++step) {
    const Observation observation = simulator.observe();
    const Stopwatch watch;
    const Command command = navigator.step(observation);
    // The first step finds the robot's place on the whole route, once.
    if (step > 0) times.push_back(watch.milliseconds());
    simulator.advance(command);
  }
  return times;
}

void compare_route_lengths() {
  std::vector<double> times[2];
  for (int round = 0; round < 10; ++round) {
    const std::vector<double> more =
        step_times(round % 2 == 0 ? 1 : static_cast<int>(50'000 / kStretch));
    times[round % 2].insert(times[round % 2].end(), more.begin(), more.end());
  }
  fmt::print("Step of `follow`, ms | 100 m | 50 km | Ratio\n");
  const auto row = [](const char* name, double short_route, double long_route) {
    fmt::print("{} | {:.3f} | {:.3f} | {:.2f}\n", name, short_route, long_route,
               long_route / short_route);
  };
  row("Median", median(times[0]), median(times[1]));
  row("Mean", mean(times[0]), mean(times[1]));
  row("99th percentile", quantile(times[0], 0.99), quantile(times[1], 0.99));
}

/// A disc lands on the solution. How long until there is one as good again?
void compare_repair_with_fresh_search() {
  const PlannerOptions options;
  std::vector<double> repaired;
  std::vector<double> fresh;
  for (int number = 0; number < 100; ++number) {
    std::vector<Disc> discs = disc_problem(number);
    SearchTree tree(options, number);
    const ObstacleField before(discs);
    const Problem old_problem = problem_among(before, options);
    tree.repair(old_problem);
    for (int batch = 0; batch < 4; ++batch) tree.improve(old_problem);
    discs.push_back(
        {point_at(old_problem.path_of(checked(tree.solution())), 4).pose.position, 0.3});
    const ObstacleField after(discs);
    const Problem problem = problem_among(after, options);

    const auto time_until = [&](SearchTree& search, double cost) {
      const Stopwatch watch;
      search.repair(problem);
      for (int batch = 0; batch < 200 && !(search.cost() <= cost); ++batch) search.improve(problem);
      return watch.milliseconds();
    };
    repaired.push_back(time_until(tree, 1e9));
    SearchTree new_tree(options, number);
    fresh.push_back(time_until(new_tree, tree.cost()));
  }
  fmt::print(
      "\nMedian of 100 problems: repair {:.3f} ms; a new tree to the same cost {:.3f} ms; ratio "
      "{:.1f}\n",
      median(repaired), median(fresh), median(fresh) / median(repaired));
}

}  // namespace

void measure_scaling() {
  compare_route_lengths();
  compare_repair_with_fresh_search();
}

}  // namespace retrace::bench
