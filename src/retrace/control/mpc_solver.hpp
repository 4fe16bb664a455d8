#pragma once

#include <span>
#include <vector>

#include "retrace/control/mpc_problem.hpp"

namespace retrace {

struct MpcSolution {
  enum class Status {
    solved,
    unconverged,  ///< Out of iterations, but within the constraints
    infeasible,   ///< No motion within the constraints was found
    not_finite
  };

  Status status = Status::not_finite;
  std::vector<MpcInput> inputs;
  std::vector<MpcState> states;  ///< After each input
  double cost = 0;
  double violation = 0;  ///< Of the worst constraint, m
  int iterations = 0;

  bool is_usable() const { return status == Status::solved || status == Status::unconverged; }
};

/// Gauss-Newton by Riccati recursion, so an iteration is linear in the horizon. The bounds on
/// commands and rates are kept exactly by every iterate; the corridor and the obstacles enter
/// through an augmented Lagrangian. `guess` has one input for each stage.
MpcSolution solve(const MpcProblem& problem, std::span<const MpcInput> guess);

/// The states that inputs lead to, once they are clamped to their bounds.
std::vector<MpcState> roll_out(const MpcProblem& problem, std::span<const MpcInput> inputs);

}  // namespace retrace
