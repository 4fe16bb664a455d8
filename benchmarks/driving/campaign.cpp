#include <fmt/core.h>

#include "common/stopwatch.hpp"
#include "driving/studies.hpp"
#include "support/random_scenario.hpp"

namespace retrace::bench {
namespace {

void print_step(const sim::Step& step) {
  const sim::Sample& truth = step.sample;
  fmt::print(
      "t {:5.1f} at ({:6.2f} {:6.2f} {:5.2f}) p {:5.2f} q {:5.2f} gap {:.2f} v {:5.2f} w {:5.2f} "
      "{} {}\n",
      truth.t, truth.pose.position.x, truth.pose.position.y, truth.pose.yaw,
      truth.placement.progress, truth.placement.lateral_error, truth.clearance, step.command.speed,
      step.command.turn_rate, name_of(step.command.state), step.command.reason);
}

}  // namespace

bool run_campaign(int first, int last) {
  int collisions = 0;
  int open = 0;
  int arrivals = 0;
  double distance = 0;
  std::vector<double> clearances;
  for (int seed = first; seed <= last; ++seed) {
    const testing::RandomScenario drawn(seed);
    const sim::Scenario& scenario = drawn.scenario();
    const sim::Result result = drawn.run(first == last ? print_step : sim::Observer());
    const bool has_collided = result.outcome == sim::Outcome::collided;
    const bool has_arrived = result.outcome == sim::Outcome::arrived;
    collisions += has_collided ? 1 : 0;
    open += drawn.has_way_through() ? 1 : 0;
    arrivals += drawn.has_way_through() && has_arrived ? 1 : 0;
    distance += result.distance;
    if (std::isfinite(result.least_clearance)) clearances.push_back(result.least_clearance);
    if (has_collided || (drawn.has_way_through() && !has_arrived)) {
      fmt::print("{}: {} {}, {} faults: {} at {:.1f} m; {}\n", seed,
                 scenario.robot.is_car() ? "car" : "differential",
                 scenario.mode == sim::Mode::repeat ? "repeat" : "follow", scenario.faults.size(),
                 name_of(result.outcome), result.samples.back().placement.progress, result.reason);
    }
  }
  fmt::print(
      "{} scenarios, {:.1f} km: {} collisions; arrived in {} of the {} with a way through; "
      "least clearance {:.3f} m, and {:.3f} m at the 1st percentile\n",
      last - first + 1, distance / 1000, collisions, arrivals, open, quantile(clearances, 0),
      quantile(clearances, 0.01));
  return collisions == 0;
}

}  // namespace retrace::bench
