#include <fmt/core.h>
#include <ompl/base/OptimizationObjective.h>
#include <ompl/base/ScopedState.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/geometric/planners/informedtrees/BITstar.h>

#include <limits>

#include "common/disc_problems.hpp"
#include "peers/comparisons.hpp"

namespace retrace::bench {
namespace {

namespace ob = ompl::base;

constexpr int kProblems = 30;
constexpr double kPatienceMs = 3000;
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

struct Times {
  double first = kNotReached;
  double near_optimum = kNotReached;
};

Times time_ompl(const std::vector<Disc>& discs, const PlannerOptions& options, double good_cost) {
  const ObstacleField obstacles(discs);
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
  const auto objective =
      std::make_shared<LateralObjective>(space, LateralCost(options.lateral_weight));
  objective->setCostThreshold(ob::Cost(good_cost));
  problem->setOptimizationObjective(objective);

  ompl::geometric::BITstar planner(space);
  planner.setSamplesPerBatch(options.batch_size);
  planner.setRewireFactor(options.rewire_factor);
  planner.setProblemDefinition(problem);
  planner.setup();

  Times times;
  const Stopwatch watch;
  problem->setIntermediateSolutionCallback([&](const ob::Planner*, const auto&, ob::Cost cost) {
    times.first = std::min(times.first, watch.milliseconds());
    if (cost.value() <= good_cost)
      times.near_optimum = std::min(times.near_optimum, watch.milliseconds());
  });
  // Reading the clock at every iteration would slow OMPL down.
  int calls = 0;
  planner.solve(ob::PlannerTerminationCondition(
      [&] { return ++calls % 256 == 0 && watch.milliseconds() > kPatienceMs; }));
  return times;
}

Times time_retrace(const std::vector<Disc>& discs, const PlannerOptions& options,
                   double good_cost) {
  Times times;
  for (const Improvement& found : improvements(discs, options, options.offline_batches, 1)) {
    times.first = std::min(times.first, found.milliseconds);
    if (found.cost <= good_cost)
      times.near_optimum = std::min(times.near_optimum, found.milliseconds);
  }
  return times;
}

}  // namespace

void compare_planner_with_ompl() {
  ompl::msg::setLogLevel(ompl::msg::LOG_ERROR);
  ompl::RNG::setSeed(1);
  const PlannerOptions options;
  std::vector<double> first[2];
  std::vector<double> near_optimum[2];
  for (int number = 0; number < kProblems; ++number) {
    const std::vector<Disc> discs = disc_problem(number);
    const double good_cost = 1.01 * improvements(discs, options, 100, 99).back().cost;
    const Times times[2]{time_retrace(discs, options, good_cost),
                         time_ompl(discs, options, good_cost)};
    for (int who = 0; who < 2; ++who) {
      first[who].push_back(times[who].first);
      near_optimum[who].push_back(times[who].near_optimum);
    }
  }

  fmt::print("Planner, median of {} problems | Retrace, ms | OMPL BIT*, ms | Ratio\n", kProblems);
  const auto row = [](const char* name, const std::vector<double>* times) {
    fmt::print("{:30} | {:11.3f} | {:13.2f} | {:.1f}\n", name, median(times[0]), median(times[1]),
               median(times[1]) / median(times[0]));
  };
  row("First solution", first);
  row("Within 1 % of the optimum", near_optimum);
  fmt::print("Never within 1 %: Retrace {} in {} batches, OMPL {} in {} ms\n\n",
             std::count(near_optimum[0].begin(), near_optimum[0].end(), kNotReached),
             options.offline_batches,
             std::count(near_optimum[1].begin(), near_optimum[1].end(), kNotReached), kPatienceMs);
}

}  // namespace retrace::bench
