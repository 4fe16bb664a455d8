#include "retrace/sim/drives/routeless.hpp"

#include "retrace/navigation/calibrate.hpp"
#include "retrace/navigation/explore.hpp"
#include "retrace/navigation/goto.hpp"
#include "retrace/navigation/routeless/routeless.hpp"
#include "retrace/navigation/teach.hpp"
#include "retrace/sim/scoring/scorer.hpp"

namespace retrace::sim {
namespace {

Navigator navigator_for(std::unique_ptr<Behaviour> driver, const Scenario& scenario, Map* taught) {
  if (taught != nullptr) {
    driver = navigation::teach_while_driving(
        std::move(driver), make_teach(*taught, scenario.robot, scenario.settings));
  }
  return {std::move(driver), scenario.robot, scenario.settings};
}

}  // namespace

Result go_to(Scenario scenario, const Routeless& extras, const Observer& observer) {
  scenario.mode = Mode::go_to;
  std::vector<Vec2> waypoints = scenario.waypoints;
  if (!scenario.route.empty()) waypoints.push_back(scenario.route.back().pose.position);
  if (!scenario.odometry.pose && !scenario.route.empty()) {
    const Pose2 T_start_world = (scenario.route.front().pose * scenario.start_offset).inverse();
    for (Vec2& waypoint : waypoints) waypoint = T_start_world * waypoint;
  }
  Navigator navigator =
      navigator_for(make_goto(waypoints, extras.known, scenario.robot, scenario.settings), scenario,
                    extras.taught);
  Result result = drive(scenario, navigator, observer);
  // The robot is free to come by another way than the route.
  constexpr double kRollsOn = 0.05;
  if (result.outcome == Outcome::arrived || result.outcome == Outcome::missed_goal) {
    const bool is_there = result.end_error <= scenario.settings.go_to.arrival_distance + kRollsOn;
    result.outcome = is_there ? Outcome::arrived : Outcome::missed_goal;
  }
  return result;
}

Result explore(Scenario scenario, const Routeless& extras, const Observer& observer) {
  constexpr double kAtRouteEnd = 0.1;
  scenario.mode = Mode::explore;
  Navigator navigator =
      navigator_for(make_explore(scenario.robot, scenario.settings), scenario, extras.taught);
  Simulator simulator(scenario, Phase::drive);
  Scorer scorer(scenario);
  const double end = length_of(scenario.route) - kAtRouteEnd;
  bool has_covered_route = false;
  while (!scorer.is_over() && !has_covered_route) {
    const Observation observation = simulator.observe();
    const Command command = navigator.step(observation);
    const Sample& sample = scorer.add(simulator.truth(), navigator.status(), command);
    if (observer) observer({sample, observation, navigator.status(), command});
    has_covered_route = !scorer.is_over() && sample.placement.progress >= end;
    simulator.advance(command);
  }
  navigator.finish();
  Result result = scorer.result();
  if (has_covered_route) result.outcome = Outcome::arrived;
  return result;
}

Result calibrate(Scenario scenario, const Observer& observer) {
  scenario.mode = Mode::calibrate;
  Navigator navigator(make_calibrate(scenario.robot, scenario.settings), scenario.robot,
                      scenario.settings);
  return drive(scenario, navigator, observer);
}

}  // namespace retrace::sim
