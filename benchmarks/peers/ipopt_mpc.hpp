#pragma once

#include <span>

#include "retrace/control/mpc_problem.hpp"

namespace retrace::bench {

struct IpoptResult {
  bool is_solved = false;
  double cost = 0;
  double milliseconds = 0;  ///< Within IPOPT itself: evaluating the problem's functions is left out
};

/// Solves the problem by sparse multiple shooting with second derivatives, from the same guess.
IpoptResult solve_with_ipopt(const MpcProblem& problem, std::span<const MpcInput> guess);

}  // namespace retrace::bench
