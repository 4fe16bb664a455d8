#include "retrace/control/mpc_solver.hpp"

#include <Eigen/Core>

#include <algorithm>
#include <limits>

namespace retrace {
namespace {

using Vector2 = Eigen::Vector2d;
using Vector5 = Eigen::Matrix<double, 5, 1>;
using Matrix2 = Eigen::Matrix2d;
using Matrix5 = Eigen::Matrix<double, 5, 5>;
using Matrix25 = Eigen::Matrix<double, 2, 5>;
using Matrix52 = Eigen::Matrix<double, 5, 2>;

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

/// The range of one input in a state. A limit that comes from the command's bounds moves with the
/// state, by this slope.
struct InputRange {
  double least = 0;
  double most = 0;
  double least_slope = 0;
  double most_slope = 0;
};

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

/// The change of an input is `step + gain · (change of the state)`.
struct Policy {
  Vector2 step;
  Matrix25 gain;
};

/// Minimizes `d·H·d / 2 + d·(g + G·dx)` over the box that the inputs may move in. With two
/// variables the optimum is either free, or the best on one of the four sides.
Policy box_policy(const Matrix2& H, const Vector2& g, const Matrix25& G, const MpcInput& u,
                  const std::array<InputRange, 2>& ranges) {
  const Vector2 low(ranges[0].least - u[0], ranges[1].least - u[1]);
  const Vector2 high(ranges[0].most - u[0], ranges[1].most - u[1]);
  Matrix2 inverse;
  inverse << H(1, 1), -H(0, 1), -H(0, 1), H(0, 0);
  inverse /= H(0, 0) * H(1, 1) - square(H(0, 1));
  Policy policy{-inverse * g, -inverse * G};
  if ((policy.step.array() >= low.array() && policy.step.array() <= high.array()).all())
    return policy;

  double least = std::numeric_limits<double>::infinity();
  for (int side = 0; side < 4; ++side) {
    const int held = side / 2;
    const int other = 1 - held;
    Vector2 d;
    d[held] = side % 2 == 0 ? low[held] : high[held];
    d[other] =
        std::clamp(-(g[other] + H(0, 1) * d[held]) / H(other, other), low[other], high[other]);
    if (const double value = d.dot(H * d) / 2 + d.dot(g); value < least) {
      least = value;
      policy.step = d;
    }
  }
  policy.gain.setZero();
  int free = -1;
  for (int i = 0; i < 2; ++i) {
    if (policy.step[i] <= low[i]) {
      policy.gain(i, 3 + i) = ranges[i].least_slope;
    } else if (policy.step[i] >= high[i]) {
      policy.gain(i, 3 + i) = ranges[i].most_slope;
    } else {
      free = i;
    }
  }
  if (free >= 0) {
    policy.gain.row(free) = -(G.row(free) + H(0, 1) * policy.gain.row(1 - free)) / H(free, free);
  }
  return policy;
}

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
  double penalty_of(const Iterate& iterate) const;
  void add_stage_terms(std::size_t k, Matrix5& hessian, Vector5& gradient) const;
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
    : problem_(problem), policies_(guess.size(), {Vector2::Zero(), Matrix25::Zero()}) {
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

void Solver::try_step(double share) {
  trial_.cost = 0;
  for (std::size_t k = 0; k < policies_.size(); ++k) {
    const MpcState& x = state_before(trial_, k);
    const Vector5 dx = Vector5(x.data()) - Vector5(state_before(current_, k).data());
    const Vector2 du = share * policies_[k].step + policies_[k].gain * dx;
    const MpcInput u =
        within_bounds(problem_, x, {current_.inputs[k][0] + du[0], current_.inputs[k][1] + du[1]});
    const MpcStage& stage = problem_.stages[k];
    const MpcState next = problem_.advance(x, u, &trial_.jacobians[k], &stage);
    trial_.inputs[k] = u;
    trial_.states[k] = next;
    trial_.cost += problem_.cost(stage, next, u);
    const Vec2 heading = stage.keep_out.empty() ? Vec2{} : unit_vector(next[2]);
    for (std::size_t i = 0; i < stage.constraint_count(); ++i) {
      trial_.constraints[first_constraint_[k] + i] = problem_.constraint(stage, i, next, heading);
    }
  }
  trial_.merit = trial_.cost + penalty_of(trial_);
}

double Solver::penalty_of(const Iterate& iterate) const {
  double sum = 0;
  for (std::size_t i = 0; i < multipliers_.size(); ++i) {
    sum += square(std::max(multipliers_[i] + penalty_ * iterate.constraints[i].value, 0.0)) -
           square(multipliers_[i]);
  }
  return sum / (2 * penalty_);
}

void Solver::add_stage_terms(std::size_t k, Matrix5& hessian, Vector5& gradient) const {
  const MpcStage& stage = problem_.stages[k];
  const MpcState& x = current_.states[k];
  const auto add = [&](const Eigen::Vector3d& direction, double slope, double curvature) {
    gradient.head<3>() += slope * direction;
    hessian.topLeftCorner<3, 3>() += curvature * direction * direction.transpose();
  };
  const auto add_axis = [&](const Axis& axis, double weight) {
    add({axis.direction.x, axis.direction.y, 0}, 2 * weight * axis.offset_of({x[0], x[1]}),
        2 * weight);
  };
  add_axis(stage.along, stage.weights.along);
  add_axis(stage.across, stage.weights.across);
  gradient[2] += 2 * stage.weights.yaw * (x[2] - stage.yaw);
  hessian(2, 2) += 2 * stage.weights.yaw;
  gradient[3] += 2 * stage.weights.speed * (x[3] - stage.speed);
  hessian(3, 3) += 2 * stage.weights.speed;
  for (std::size_t i = first_constraint_[k]; i < first_constraint_[k + 1]; ++i) {
    const MpcConstraint& constraint = current_.constraints[i];
    const double force = multipliers_[i] + penalty_ * constraint.value;
    if (force > 0) add(Eigen::Vector3d(constraint.gradient.data()), force, penalty_);
  }
}

// Returns the gain in merit that the new policies promise.
double Solver::sweep_backwards() {
  Matrix5 A = Matrix5::Identity();
  Matrix52 B = Matrix52::Zero();
  B(3, 0) = B(4, 1) = problem_.step;
  const Vector2 input_curvature = 2 * Vector2(problem_.input_weights.data());
  Matrix5 P = Matrix5::Zero();
  Vector5 p = Vector5::Zero();
  double promise = 0;
  for (std::size_t k = policies_.size(); k-- > 0;) {
    add_stage_terms(k, P, p);
    for (int row = 0; row < 3; ++row) {
      A.row(row) = Vector5(current_.jacobians[k].by_state[row].data());
      B.row(row) = Vector2(current_.jacobians[k].by_input[row].data());
    }
    const MpcInput& u = current_.inputs[k];
    const MpcState& x = state_before(current_, k);
    const Matrix25 BtP = B.transpose() * P;
    const Matrix2 H = BtP * B + Matrix2(input_curvature.asDiagonal());
    const Matrix25 G = BtP * A;
    const Vector2 g = B.transpose() * p + input_curvature.cwiseProduct(Vector2(u.data()));
    policies_[k] = box_policy(H, g, G, u, {range_of(problem_, x, 0), range_of(problem_, x, 1)});

    const auto& [step, gain] = policies_[k];
    promise -= step.dot(g + H * step / 2);
    const Matrix5 PA = P * A;
    p = A.transpose() * p + gain.transpose() * (H * step + g) + G.transpose() * step;
    P = A.transpose() * PA + gain.transpose() * (H * gain + G) + G.transpose() * gain;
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
