#include <fmt/core.h>

#include "retrace/cli/commands/ros2.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/cli/support/simulation_page.hpp"
#include "retrace/cli/support/terminal.hpp"
#include "retrace/core/error.hpp"
#include "retrace/links/ros2/tools/rehearsal.hpp"
#include "retrace/sim/drives/teach_script.hpp"
#include "retrace/sim/scenario_file.hpp"
#include "retrace/sim/scoring/scorer.hpp"

namespace retrace::cli {
namespace {

struct RehearsalArguments {
  std::filesystem::path scenario;
  bool teaches = false;
  ros2::RehearsalOptions rehearsal;
  SharedArguments shared;
};

void lead_on_wire(const sim::Scenario& scenario, sim::Simulator& simulator,
                  ros2::Rehearsal& rehearsal) {
  for (const Pose2& pose : sim::teach_script(scenario)) {
    if (rehearsal.is_interrupted()) return;
    simulator.carry_to(pose);
    if (simulator.truth().clearance <= 0) throw InputError("the teach runs into something");
    rehearsal.play(simulator.observe());
  }
  tell_user("the route has been driven; end the teach with Ctrl-C");
}

void drive_on_wire(const sim::Scenario& scenario, sim::Simulator& simulator,
                   ros2::Rehearsal& rehearsal, const SharedArguments& shared) {
  sim::Scorer scorer(scenario);
  report::StopLog stops;
  do {
    const Observation observation = simulator.observe();
    const Command command = rehearsal.play(observation);
    stops.add(observation.t, command);
    scorer.add(simulator.truth(), {}, command);
    simulator.advance(command);
  } while (!scorer.is_over() && !rehearsal.is_interrupted());

  sim::Result result = scorer.result();
  result.detection_recall = sim::kUnmeasured;  // What the navigator sees stays with it
  report::Page page{.summary = summary_of(result, stops)};
  if (!scorer.is_over()) page.summary.figures.front().value = "interrupted";
  page.summary.add({"end_speed", "Speed at the end", "m/s", 2}, simulator.truth().velocity.speed);
  present(page, shared);
  if (scorer.is_over() && result.outcome != sim::Outcome::arrived) {
    throw JobError(
        fmt::format("the robot {} after {:.1f} s", name_of(result.outcome), result.time));
  }
}

void run_ros2_sim(const RehearsalArguments& arguments) {
  const SharedArguments& shared = arguments.shared;
  const ros2::Options options = ros2_options(shared);
  ros2::RehearsalOptions timing = arguments.rehearsal;
  if (timing.is_lockstep && !options.sim_time) throw InputError("--lockstep needs ros2.sim_time");
  if (!(timing.base_timeout >= 0)) throw InputError("--base-timeout must be 0 s or more");
  sim::Scenario scenario =
      sim::read_scenario(Yaml::read(arguments.scenario), tell_user,
                         shared.robot ? std::optional(robot_of(shared).robot) : std::nullopt);
  scenario.settings = navigation_options(shared, scenario.settings);
  timing.period = scenario.period;
  sim::Simulator simulator(scenario, arguments.teaches ? sim::Phase::teach : sim::Phase::drive);

  const std::unique_ptr<ros2::Node> node = ros2::open_node(options, "retrace_sim");
  ros2::Rehearsal rehearsal(*node, options, timing, scenario.robot,
                            scenario.spinning_lidar.has_value(), tell_user);
  tell_user("the robot stands at the start, and waits");
  const Observation at_rest = simulator.observe();
  while (!rehearsal.is_attended()) {
    if (rehearsal.is_interrupted()) return;
    rehearsal.play(at_rest);
  }
  if (arguments.teaches) {
    lead_on_wire(scenario, simulator, rehearsal);
  } else {
    drive_on_wire(scenario, simulator, rehearsal, shared);
  }
}

}  // namespace

void add_ros2_sim(Parser& parent) {
  Parser command = parent.command("sim", "Play a scenario's robot on ROS 2's topics");
  RehearsalArguments& arguments = command.runs(run_ros2_sim);
  command.required("scenario", arguments.scenario, "The scenario's YAML file");
  command.flag("--teach", arguments.teaches, "Drive the route as an operator would, for a teach");
  command.flag("--lockstep", arguments.rehearsal.is_lockstep,
               "Run as fast as the navigator answers, in simulated time");
  command.option("--base-timeout", arguments.rehearsal.base_timeout,
                 "The base stops after this long without a command, s; 0.5, or 0 for never");
  command.option("--robot", arguments.shared.robot, "A robot file, in place of the scenario's");
  command.flag("--json", arguments.shared.json, "Print the summary as JSON");
  add_ros2_options(command, arguments.shared);
  add_setting_options(command, arguments.shared);
}

}  // namespace retrace::cli
