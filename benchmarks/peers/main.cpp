#include "peers/comparisons.hpp"

int main() {
  retrace::bench::compare_planner_with_ompl();
  retrace::bench::compare_solver_with_ipopt();
}
