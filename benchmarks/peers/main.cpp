#include <string_view>

#include "peers/comparisons.hpp"

/// The argument `planner` or `mpc` leaves the other out.
int main(int count, char** arguments) {
  const std::string_view only = count > 1 ? arguments[1] : "";
  if (only != "mpc") retrace::bench::compare_planner_with_ompl();
  if (only != "planner") retrace::bench::compare_solver_with_ipopt();
}
