#pragma once

namespace retrace::bench {

void compare_planner_with_ompl();
void compare_solver_with_ipopt();

}  // namespace retrace::bench
