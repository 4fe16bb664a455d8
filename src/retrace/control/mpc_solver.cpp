#include "retrace/control/mpc_solver.hpp"

#include <algorithm>
#include <optional>

#include "retrace/control/box_policy.hpp"

namespace retrace {
namespace {

using control::ByState;
using control::for_each_entry;
using control::InputByState;
using control::InputModel;
using control::InputRange;
using control::Policy;

constexpr int kMostRounds = 6;
constexpr int kMostIterationsInRound = 10;
constexpr double kFirstPenalty = 1500;
constexpr double kPenaltyGrowth = 3;
constexpr double kMostPenalty = 15000;
/// Bounded multipliers keep a constraint that cannot be met from drowning all the others.
constexpr double kMostMultiplier = 1500;
constexpr double kFeasible = 5e-4;
/// Sensor noise alone can put a robot a few centimetres into a constraint.
constexpr double kInfeasible = 0.06;
constexpr double kLeastRelativeGain = 2e-4;

InputRange range_of(const MpcProblem& problem, const MpcState& x, std::size_t input) {
  const MpcProblem::Bounds& bounds = problem.bounds[input];
  const double least = (bounds.least - x[3 + input]) / problem.lead;
  const double most = (bounds.most - x[3 + input]) / problem.lead;
  return {.least = std::clamp(least, -bounds.rate, bounds.rate),
          .most = std::clamp(most, -bounds.rate, bounds.rate),
          .least_slope = std::abs(least) < bounds.rate ? -1 / problem.lead : 0,
          .most_slope = std::abs(most) < bounds.rate ? -1 / problem.lead : 0};
}

MpcInput within_bounds(const MpcProblem& problem, const MpcState& x, MpcInput u) {
  for (std::size_t i = 0; i < u.size(); ++i) {
    const InputRange range = range_of(problem, x, i);
    u[i] = std::clamp(u[i], range.least, range.most);
  }
  return u;
}

/// One step's derivatives, A by the state and B by the input. A is the identity but for eight
/// entries, and B follows from A, so products with them take a quarter of the general work.
struct StepSlopes {
  const std::array<MpcState, 3>& A;
  double half_step = 0;

  /// `v · A`.
  MpcState by_state(const MpcState& v) const {
    return {v[0], v[1], v[2] + A[0][2] * v[0] + A[1][2] * v[1],
            v[3] + A[0][3] * v[0] + A[1][3] * v[1] + A[2][3] * v[2],
            v[4] + A[0][4] * v[0] + A[1][4] * v[1] + A[2][4] * v[2]};
  }
  /// `v · B`, given `v · A`.
  MpcInput by_input(const MpcState& v, const MpcState& vA) const {
    return {half_step * (v[3] + vA[3]), half_step * (v[4] + vA[4])};
  }
};

class Solver {
 public:
  Solver(const MpcProblem& problem, std::span<const MpcInput> guess);
  MpcSolution run();

 private:
  struct Iterate {
    std::vector<MpcInput> inputs;
    std::vector<MpcState> states;
    std::vector<MpcProblem::Jacobian> jacobians;
    std::vector<MpcConstraint> constraints;  ///< Stage after stage
    double cost = 0;
    double merit = 0;
  };

  const MpcState& state_before(const Iterate& iterate, std::size_t k) const {
    return k == 0 ? problem_.initial : iterate.states[k - 1];
  }
  void try_step(double share);
  void measure_constraints(std::size_t k);
  double penalty_of(const Iterate& iterate) const;
  void add_stage_terms(std::size_t k, ByState& hessian, MpcState& gradient) const;
  double sweep_backwards();
  bool minimize();
  double update_multipliers();

  const MpcProblem& problem_;
  std::vector<std::size_t> first_constraint_{0};
  std::vector<double> multipliers_;
  double penalty_ = kFirstPenalty;
  std::vector<Policy> policies_;
  Iterate current_;
  Iterate trial_;
  int iterations_ = 0;
};

Solver::Solver(const MpcProblem& problem, std::span<const MpcInput> guess)
    : problem_(problem), policies_(guess.size()) {
  for (const MpcStage& stage : problem.stages) {
    first_constraint_.push_back(first_constraint_.back() + stage.constraint_count());
  }
  multipliers_.resize(first_constraint_.back());
  current_.inputs.assign(guess.begin(), guess.end());
  current_.states.resize(guess.size(), problem.initial);
  current_.jacobians.resize(guess.size());
  current_.constraints.resize(multipliers_.size());
  trial_ = current_;
  try_step(0);
  std::swap(current_, trial_);
}

[[gnu::flatten]] void Solver::try_step(double share) {
  trial_.cost = 0;
  for (std::size_t k = 0; k < policies_.size(); ++k) {
    const MpcState& x = state_before(trial_, k);
    const MpcState& was = state_before(current_, k);
    const auto changed = [&](std::size_t input) {
      double sum = current_.inputs[k][input] + share * policies_[k].step[input];
      for_each_entry([&](std::size_t i) { sum += policies_[k].gain[input][i] * (x[i] - was[i]); });
      return sum;
    };
    const MpcInput u = within_bounds(problem_, x, {changed(0), changed(1)});
    const MpcStage& stage = problem_.stages[k];
    const MpcState next = problem_.advance(x, u, &trial_.jacobians[k], &stage);
    trial_.inputs[k] = u;
    trial_.states[k] = next;
    trial_.cost += problem_.cost(stage, next, u);
    measure_constraints(k);
  }
  trial_.merit = trial_.cost + penalty_of(trial_);
}

void Solver::measure_constraints(std::size_t k) {
  const MpcStage& stage = problem_.stages[k];
  const MpcState& x = trial_.states[k];
  const std::size_t first = first_constraint_[k];
  for (std::size_t side = 0; side < 2; ++side)
    trial_.constraints[first + side] = problem_.constraint(stage, side, x, {});
  std::optional<Vec2> heading;
  for (std::size_t i = 2; i < stage.constraint_count(); ++i) {
    const Disc& disc = stage.keep_out[i - 2];
    const Vec2 to_disc = disc.centre - Vec2{x[0], x[1]};
    // Of a disc that the body cannot touch, and that exerts no force, nothing more need be known.
    if (multipliers_[first + i] == 0 &&
        dot(to_disc, to_disc) > square(disc.radius + problem_.body->radius())) {
      trial_.constraints[first + i] = {};
      continue;
    }
    if (!heading) heading = unit_vector(x[2]);
    trial_.constraints[first + i] = problem_.constraint(stage, i, x, *heading);
  }
}

double Solver::penalty_of(const Iterate& iterate) const {
  double sum = 0;
  for (std::size_t i = 0; i < multipliers_.size(); ++i) {
    sum += square(std::max(multipliers_[i] + penalty_ * iterate.constraints[i].value, 0.0)) -
           square(multipliers_[i]);
  }
  return sum / (2 * penalty_);
}

void Solver::add_stage_terms(std::size_t k, ByState& hessian, MpcState& gradient) const {
  const MpcStage& stage = problem_.stages[k];
  const MpcState& x = current_.states[k];
  const auto add = [&](const std::array<double, 3>& direction, double slope, double curvature) {
#pragma GCC unroll 3
    for (std::size_t i = 0; i < 3; ++i) {
      gradient[i] += slope * direction[i];
      hessian[i][0] += curvature * (direction[i] * direction[0]);
      hessian[i][1] += curvature * (direction[i] * direction[1]);
      hessian[i][2] += curvature * (direction[i] * direction[2]);
    }
  };
  const auto add_axis = [&](const Axis& axis, double weight) {
    add({axis.direction.x, axis.direction.y, 0}, 2 * weight * axis.offset_of({x[0], x[1]}),
        2 * weight);
  };
  add_axis(stage.along, stage.weights.along);
  add_axis(stage.across, stage.weights.across);
  gradient[2] += 2 * stage.weights.yaw * (x[2] - stage.yaw);
  hessian[2][2] += 2 * stage.weights.yaw;
  gradient[3] += 2 * stage.weights.speed * (x[3] - stage.speed);
  hessian[3][3] += 2 * stage.weights.speed;
  for (std::size_t i = first_constraint_[k]; i < first_constraint_[k + 1]; ++i) {
    const MpcConstraint& constraint = current_.constraints[i];
    const double force = multipliers_[i] + penalty_ * constraint.value;
    if (force > 0) add(constraint.gradient, force, penalty_);
  }
}

// Returns the gain in merit that the new policies promise.
[[gnu::flatten]] double Solver::sweep_backwards() {
  // The cost still to come is `dx·P·dx / 2 + dx·p`.
  ByState P{};
  MpcState p{};
  double promise = 0;
  for (std::size_t k = policies_.size(); k-- > 0;) {
    add_stage_terms(k, P, p);
    const StepSlopes slopes{current_.jacobians[k].by_state, problem_.step / 2};
    ByState AtP;
    InputByState BtP;
    for_each_entry([&](std::size_t i) {
      const MpcState PA = slopes.by_state(P[i]);
      const MpcInput PB = slopes.by_input(P[i], PA);
      for_each_entry([&](std::size_t j) { AtP[j][i] = PA[j]; });
      BtP[0][i] = PB[0];
      BtP[1][i] = PB[1];
    });
    const MpcState pA = slopes.by_state(p);
    const InputByState G{slopes.by_state(BtP[0]), slopes.by_state(BtP[1])};
    InputModel model{.H = {slopes.by_input(BtP[0], G[0]), slopes.by_input(BtP[1], G[1])},
                     .g = slopes.by_input(p, pA),
                     .G = G};
    const MpcInput& u = current_.inputs[k];
    for (std::size_t i = 0; i < 2; ++i) {
      model.H[i][i] += 2 * problem_.input_weights[i];
      model.g[i] += 2 * problem_.input_weights[i] * u[i];
    }
    const MpcState& x = state_before(current_, k);
    policies_[k] = box_policy(model, u, {range_of(problem_, x, 0), range_of(problem_, x, 1)});

    const MpcInput& step = policies_[k].step;
    const InputByState& K = policies_[k].gain;
    promise -= model.value_at(step);
    const MpcInput slope{model.slope_at(step, 0), model.slope_at(step, 1)};
    for_each_entry([&](std::size_t i) {
      p[i] =
          pA[i] + K[0][i] * slope[0] + K[1][i] * slope[1] + G[0][i] * step[0] + G[1][i] * step[1];
      const MpcState AtPA = slopes.by_state(AtP[i]);
      const MpcInput pull{model.H[0][0] * K[0][i] + model.H[0][1] * K[1][i] + G[0][i],
                          model.H[0][1] * K[0][i] + model.H[1][1] * K[1][i] + G[1][i]};
      for_each_entry([&](std::size_t j) {
        if (j > i) return;
        P[j][i] = P[i][j] = AtPA[j] + (pull[0] * K[0][j] + pull[1] * K[1][j]) +
                            (K[0][i] * G[0][j] + K[1][i] * G[1][j]);
      });
    });
  }
  return promise;
}

// Minimizes the merit for fixed multipliers. True where it has converged.
bool Solver::minimize() {
  constexpr int kMostHalvings = 8;
  for (int iteration = 0; iteration < kMostIterationsInRound; ++iteration) {
    ++iterations_;
    const double enough = kLeastRelativeGain * current_.cost + 1e-7;
    if (!(sweep_backwards() > enough)) return true;
    for (int halving = 0; halving <= kMostHalvings; ++halving) {
      try_step(std::ldexp(1.0, -halving));
      if (trial_.merit < current_.merit) break;
    }
    if (!(trial_.merit < current_.merit)) return true;
    std::swap(current_, trial_);
  }
  return false;
}

// Returns how far the constraints are from holding, or from letting go of their multipliers.
double Solver::update_multipliers() {
  double residual = 0;
  for (std::size_t i = 0; i < multipliers_.size(); ++i) {
    const double next = std::max(multipliers_[i] + penalty_ * current_.constraints[i].value, 0.0);
    residual = std::max(residual, std::abs(next - multipliers_[i]) / penalty_);
    multipliers_[i] = std::min(next, kMostMultiplier);
  }
  penalty_ = std::min(penalty_ * kPenaltyGrowth, kMostPenalty);
  current_.merit = current_.cost + penalty_of(current_);
  return residual;
}

MpcSolution Solver::run() {
  using Status = MpcSolution::Status;
  if (!std::isfinite(current_.merit)) return {.status = Status::not_finite};
  bool is_solved = false;
  for (int round = 0; round < kMostRounds && !is_solved; ++round) {
    const bool has_converged = minimize();
    is_solved = update_multipliers() < kFeasible && has_converged;
  }

  double violation = 0;
  for (const MpcConstraint& constraint : current_.constraints) {
    if (std::isnan(constraint.value)) return {.status = Status::not_finite};
    violation = std::max(violation, constraint.value);
  }
  Status status = is_solved ? Status::solved : Status::unconverged;
  if (violation > kInfeasible) status = Status::infeasible;
  return {.status = status,
          .inputs = std::move(current_.inputs),
          .states = std::move(current_.states),
          .cost = current_.cost,
          .violation = violation,
          .iterations = iterations_};
}

}  // namespace

MpcSolution solve(const MpcProblem& problem, std::span<const MpcInput> guess) {
  return Solver(problem, guess).run();
}

std::vector<MpcState> roll_out(const MpcProblem& problem, std::span<const MpcInput> inputs) {
  std::vector<MpcState> states;
  states.reserve(inputs.size());
  MpcState x = problem.initial;
  for (const MpcInput& u : inputs) {
    x = problem.advance(x, within_bounds(problem, x, u), nullptr,
                        &problem.stages.at(states.size()));
    states.push_back(x);
  }
  return states;
}

}  // namespace retrace
