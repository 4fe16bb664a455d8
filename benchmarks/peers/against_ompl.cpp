#include <fmt/core.h>
#include <ompl/base/OptimizationObjective.h>
#include <ompl/base/ScopedState.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/geometric/planners/informedtrees/BITstar.h>

#include <functional>
#include <limits>

#include "common/disc_problems.hpp"
#include "peers/comparisons.hpp"

namespace retrace::bench {
namespace {

namespace ob = ompl::base;

constexpr int kProblems = 30;
constexpr double kPatienceMs = 300;
constexpr double kNotReached = std::numeric_limits<double>::infinity();

Place place_of(const ob::State* state) {
  const double* values = state->as<ob::RealVectorStateSpace::StateType>()->values;
  return {values[0], values[1]};
}

Vec2 position_of(const ob::State* state) { return {place_of(state).p, place_of(state).q}; }

class LateralObjective final : public ob::OptimizationObjective {
 public:
  LateralObjective(const ob::SpaceInformationPtr& space, LateralCost metric)
      : ob::OptimizationObjective(space), metric_(metric) {
    setCostToGoHeuristic([metric](const ob::State* state, const ob::Goal*) {
      return ob::Cost(metric.heuristic(place_of(state), {kProblemLength, 0}));
    });
  }
  ob::Cost stateCost(const ob::State* /*state*/) const override { return identityCost(); }
  ob::Cost motionCost(const ob::State* a, const ob::State* b) const override {
    return ob::Cost(metric_.edge(place_of(a), place_of(b)));
  }
  ob::Cost motionCostHeuristic(const ob::State* a, const ob::State* b) const override {
    return ob::Cost(metric_.heuristic(place_of(a), place_of(b)));
  }

 private:
  LateralCost metric_;
};

/// Exact, and through the same obstacle field as Retrace's, in place of OMPL's slow sampling.
class ExactMotions final : public ob::MotionValidator {
 public:
  ExactMotions(const ob::SpaceInformationPtr& space, const ObstacleField& obstacles)
      : ob::MotionValidator(space), obstacles_(obstacles) {}
  bool checkMotion(const ob::State* a, const ob::State* b) const override {
    return obstacles_.clearance(position_of(a), position_of(b), 0) >= 0;
  }
  bool checkMotion(const ob::State* a, const ob::State* b,
                   std::pair<ob::State*, double>& /*last_valid*/) const override {
    return checkMotion(a, b);
  }

 private:
  const ObstacleField& obstacles_;
};

/// When each side first had a plan, and a good one.
struct Times {
  double first = kNotReached;
  double near_optimum = kNotReached;
};

/// What both sides do with each better plan that they find.
class Finish {
 public:
  Finish(const std::vector<Disc>& discs, double good_cost, bool refines)
      : obstacles_(discs), good_cost_(good_cost), refines_(refines) {}

  const ObstacleField& obstacles() const { return obstacles_; }
  const Problem& problem() const { return problem_; }
  const Times& times() const { return times_; }
  bool is_over() const {
    return times_.near_optimum != kNotReached || watch_.milliseconds() > kPatienceMs;
  }
  bool has_succeeded() const { return times_.near_optimum != kNotReached; }

  void take(const Polyline& plan) {
    if (has_succeeded()) return;
    times_.first = std::min(times_.first, watch_.milliseconds());
    if (problem_.cost(refines_ ? planning::refine(problem_, plan) : plan) <= good_cost_)
      times_.near_optimum = watch_.milliseconds();
  }
  /// Setting up is free for both.
  void start() { watch_ = {}; }

 private:
  ObstacleField obstacles_;
  Problem problem_ = problem_among(obstacles_, {});
  double good_cost_;
  bool refines_;
  Stopwatch watch_;
  Times times_;
};

struct OmplSettings {
  int batch_size = 0;
  bool is_k_nearest = false;
};

void run_ompl(const OmplSettings& settings, Finish& finish) {
  const PlannerOptions options;
  const ObstacleField& obstacles = finish.obstacles();
  const auto plane = std::make_shared<ob::RealVectorStateSpace>();
  plane->addDimension(0, kProblemLength);
  plane->addDimension(-kProblemHalfWidth, kProblemHalfWidth);
  const auto space = std::make_shared<ob::SpaceInformation>(plane);
  space->setStateValidityChecker([&](const ob::State* state) {
    return obstacles.clearance(position_of(state), position_of(state), 0) >= 0;
  });
  space->setMotionValidator(std::make_shared<ExactMotions>(space, obstacles));
  space->setup();

  ob::ScopedState<> start(plane);
  ob::ScopedState<> goal(plane);
  start = std::vector<double>{0, 0};
  goal = std::vector<double>{kProblemLength, 0};
  const auto problem = std::make_shared<ob::ProblemDefinition>(space);
  problem->setStartAndGoalStates(start, goal);
  problem->setOptimizationObjective(
      std::make_shared<LateralObjective>(space, LateralCost(options.lateral_weight)));
  problem->setIntermediateSolutionCallback(
      [&](const ob::Planner*, const std::vector<const ob::State*>& states, ob::Cost) {
        Polyline plan;
        for (const ob::State* state : states) plan.push_back({place_of(state)});
        if (plan.front().place.p > plan.back().place.p) std::ranges::reverse(plan);
        finish.take(plan);
      });

  ompl::geometric::BITstar planner(space);
  planner.setSamplesPerBatch(settings.batch_size);
  planner.setUseKNearest(settings.is_k_nearest);
  planner.setRewireFactor(options.rewire_factor);
  planner.setProblemDefinition(problem);
  planner.setup();
  finish.start();
  // Reading the clock at every iteration would slow OMPL down.
  int calls = 0;
  planner.solve(ob::PlannerTerminationCondition(
      [&] { return finish.has_succeeded() || (++calls % 256 == 0 && finish.is_over()); }));
}

void run_retrace(const PlannerOptions& options, Finish& finish) {
  SearchTree tree(options, 1);
  finish.start();
  tree.repair(finish.problem());
  for (bool is_first = true; !finish.is_over(); is_first = false) {
    const bool is_better = tree.improve(finish.problem()) || is_first;
    if (const std::optional<Polyline> plan = tree.solution(); plan && is_better) finish.take(*plan);
  }
}

/// The medians of the first plan, and of one within 1 % with and without refinement.
using Medians = std::array<double, 3>;

Medians measure(const std::string& name, const std::vector<double>& good_costs,
                const std::function<void(Finish&)>& run) {
  std::array<std::vector<double>, 3> times;
  for (int number = 0; number < kProblems; ++number) {
    for (const bool refines : {true, false}) {
      Finish finish(disc_problem(number), good_costs[number], refines);
      run(finish);
      if (refines) times[0].push_back(finish.times().first);
      times[refines ? 1 : 2].push_back(finish.times().near_optimum);
    }
  }
  const Medians medians{median(times[0]), median(times[1]), median(times[2])};
  fmt::print("| {} | {:.3f} | {:.2f} | {} | {:.1f} | {} |\n", name, medians[0], medians[1],
             std::ranges::count(times[1], kNotReached), medians[2],
             std::ranges::count(times[2], kNotReached));
  return medians;
}

}  // namespace

void compare_planner_with_ompl() {
  ompl::msg::setLogLevel(ompl::msg::LOG_ERROR);
  ompl::RNG::setSeed(1);
  std::vector<double> good_costs(kProblems);
  for (int number = 0; number < kProblems; ++number)
    good_costs[number] = 1.01 * improvements(disc_problem(number), {}, 100, 99).back().cost;

  fmt::print(
      "| Median of {} problems | First plan, ms | Within 1 %, refined, ms | Not in {} ms | "
      "Unrefined, ms | Not in {} ms |\n",
      kProblems, kPatienceMs, kPatienceMs);
  const Medians ours =
      measure("Retrace", good_costs, [](Finish& finish) { run_retrace({}, finish); });
  measure("Retrace, 25 samples", good_costs,
          [](Finish& finish) { run_retrace({.batch_size = 25}, finish); });
  Medians best{kNotReached, kNotReached, kNotReached};
  for (const int batch_size : {10, 25, 50, 150, 500}) {
    for (const bool is_k_nearest : {true, false}) {
      const Medians theirs = measure(
          fmt::format("OMPL, {} samples, {}", batch_size, is_k_nearest ? "k nearest" : "radius"),
          good_costs, [&](Finish& finish) { run_ompl({batch_size, is_k_nearest}, finish); });
      for (std::size_t i = 0; i < best.size(); ++i) best[i] = std::min(best[i], theirs[i]);
    }
  }
  fmt::print("| OMPL's best over Retrace | {:.1f} | {:.1f} | | {:.1f} | |\n\n", best[0] / ours[0],
             best[1] / ours[1], best[2] / ours[2]);
}

}  // namespace retrace::bench
