#include <fmt/core.h>

#include "common/stopwatch.hpp"
#include "peers/comparisons.hpp"
#include "peers/ipopt_mpc.hpp"
#include "retrace/control/actuator_model.hpp"
#include "retrace/control/controller.hpp"
#include "retrace/planning/route_plan.hpp"
#include "support/routes.hpp"

namespace retrace::bench {
namespace {

struct Posed {
  MpcProblem problem;
  std::vector<MpcInput> guess;
};

struct Comparison {
  std::vector<double> retrace_ms;
  std::vector<double> ipopt_ms;
  std::vector<double> cost_ratios;
  double worst_violation = 0;
  int ipopt_failures = 0;

  /// Each solver takes all the problems in a pass of its own, so that neither is timed in the
  /// caches and the heap that the other has left, nor on a problem that it has just solved.
  void add(const std::vector<Posed>& problems) {
    std::vector<std::pair<double, MpcSolution>> solved;
    solved.reserve(problems.size());
    for (const auto& [problem, guess] : problems) {
      const Stopwatch watch;
      MpcSolution solution = solve(problem, guess);
      solved.emplace_back(watch.milliseconds(), std::move(solution));
    }
    for (std::size_t i = 0; i < problems.size(); ++i) {
      const IpoptResult theirs = solve_with_ipopt(problems[i].problem, problems[i].guess);
      ipopt_failures += theirs.is_solved ? 0 : 1;
      if (!theirs.is_solved) continue;
      const auto& [milliseconds, ours] = solved[i];
      retrace_ms.push_back(milliseconds);
      ipopt_ms.push_back(theirs.milliseconds);
      cost_ratios.push_back(ours.cost / theirs.cost);
      worst_violation = std::max(worst_violation, ours.violation);
    }
  }
};

/// Drives a winding route past five obstacles, and poses every fourth problem to both solvers.
void compare_on_a_drive(Robot robot, MpcMode mode, Comparison& comparison) {
  robot.delay = 0.2;
  constexpr double kMargin = 0.3;
  const Route route(testing::along({{8, 0}, {10, 1.5}, {10, -2}, {8, 1}, {6, 0}}), 2.5);
  std::vector<Disc> discs;
  discs.reserve(5);
  for (int i = 0; i < 5; ++i) {
    discs.push_back({point_at(route.points(), 6 + 7.5 * i).pose * Vec2{0, i % 2 == 0 ? 0.2 : -0.1},
                     0.3 + 0.05 * i});
  }
  const ObstacleField obstacles(discs);
  const Track track(plan_route(route, robot, obstacles, kMargin, {.offline_batches = 5}, 1).path);
  const auto vehicle = make_vehicle(robot);
  Controller controller(robot, kMargin, {.mode = mode});
  ActuatorModel actuators(robot);
  Pose2 pose{{0, 0.2}, -0.1};
  double s = 0;
  std::vector<Posed> problems;
  for (int step = 0; s < track.length() - 0.5 && step < 1000; ++step) {
    const Outlook outlook = actuators.outlook();
    s = track.project(pose * outlook.T_now_then, s - 0.5, s + 0.5);
    const ControlRequest request{.track = track,
                                 .obstacles = obstacles,
                                 .pose = pose * outlook.T_now_then,
                                 .s = s,
                                 .actuators = outlook.actuators,
                                 .cruising_speed = robot.limits.speed};
    actuators.send(controller.step(request).command);
    if (step % 4 == 0) problems.push_back({controller.problem(), controller.start()});
    for (int part = 0; part < 5; ++part) {
      actuators.advance(0.02);
      // The wheels slip a little, so no warm start is ever exact.
      pose = pose * arc(0.02 * actuators.state().speed,
                        0.019 * vehicle->yaw_rate(actuators.state()).value);
    }
  }
  comparison.add(problems);
}

}  // namespace

void compare_solver_with_ipopt() {
  fmt::print(
      "20-step MPC, commands 0.2 s late | Problems | IPOPT failed | Retrace, ms | IPOPT, ms | "
      "Ratio of medians | "
      "Ratio of sums | Cost ratio: median, worst | Within 1 % | Worst violation, mm\n");
  for (const MpcMode mode : {MpcMode::direct, MpcMode::homotopy}) {
    Comparison both;
    compare_on_a_drive(testing::skid_steer(), mode, both);
    compare_on_a_drive(testing::small_car(), mode, both);
    const auto close = std::count_if(both.cost_ratios.begin(), both.cost_ratios.end(),
                                     [](double ratio) { return ratio <= 1.01; });
    fmt::print("{} | {} | {} | {:.3f} | {:.2f} | {:.0f} | {:.0f} | {:.4f}, {:.4f} | {} | {:.1f}\n",
               mode == MpcMode::direct ? "direct" : "homotopy", both.cost_ratios.size(),
               both.ipopt_failures, median(both.retrace_ms), median(both.ipopt_ms),
               median(both.ipopt_ms) / median(both.retrace_ms),
               mean(both.ipopt_ms) / mean(both.retrace_ms), median(both.cost_ratios),
               quantile(both.cost_ratios, 1), close, 1000 * both.worst_violation);
  }
}

}  // namespace retrace::bench
