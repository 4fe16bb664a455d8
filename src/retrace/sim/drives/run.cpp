#include "retrace/sim/run.hpp"

#include <fmt/core.h>

#include "retrace/core/error.hpp"
#include "retrace/sim/drives/teach_script.hpp"
#include "retrace/sim/scoring/scorer.hpp"

namespace retrace::sim {

Result drive(const Scenario& scenario, Navigator& navigator, const Observer& observer) {
  Simulator simulator(scenario, Phase::drive);
  Scorer scorer(scenario);
  while (!scorer.is_over()) {
    const Observation observation = simulator.observe();
    const Command command = navigator.step(observation);
    const Sample& sample = scorer.add(simulator.truth(), navigator.status(), command);
    if (observer) observer({sample, observation, navigator.status(), command});
    simulator.advance(command);
  }
  navigator.finish();
  return scorer.result();
}

void lead(const Scenario& scenario, Navigator& navigator, const Observer& observer,
          const Operator& person) {
  Simulator simulator(scenario, Phase::teach);
  RouteGauge gauge(scenario.route);
  const std::vector<Pose2> script = teach_script(scenario);
  for (std::size_t i = 0; i < script.size();) {
    const Truth& truth = simulator.truth();
    const Sample sample{.t = truth.t,
                        .pose = truth.pose,
                        .speed = truth.velocity.speed,
                        .placement = gauge.place(truth.pose, truth.velocity.speed),
                        .clearance = truth.clearance,
                        .state = DriveState::teaching};
    if (truth.clearance <= 0) {
      throw InputError(fmt::format("the teach runs into something {:.1f} m along the route",
                                   sample.placement.progress));
    }
    Observation observation = simulator.observe();
    if (!person || !person(truth, i + 1 == script.size(), observation)) ++i;
    const Command command = navigator.step(observation);
    if (observer) observer({sample, observation, navigator.status(), command});
    if (i < script.size()) simulator.carry_to(script[i]);
  }
  navigator.finish();
}

}  // namespace retrace::sim
