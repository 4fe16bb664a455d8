#include "retrace/cli/support/simulation.hpp"

#include <fmt/core.h>

#include "retrace/cli/support/mcap_file.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/cli/support/simulation_page.hpp"
#include "retrace/cli/support/terminal.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/core/error.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/report/recording.hpp"
#include "retrace/report/robot_table.hpp"
#include "retrace/report/taught_map.hpp"
#include "retrace/report/teach_grade.hpp"
#include "retrace/report/trajectory_writer.hpp"
#include "retrace/sim/drives/mission.hpp"
#include "retrace/sim/drives/routeless.hpp"
#include "retrace/sim/run.hpp"
#include "retrace/sim/scenario_file.hpp"

namespace retrace::cli {
namespace {

/// The progress bar of one simulated drive, and its log where --record asks for one.
class SimulatedPhase {
 public:
  SimulatedPhase(const sim::Scenario& scenario, const SimulationArguments& arguments,
                 const std::string& activity, const std::string& log_name)
      : length_(sim::length_of(scenario.route)), bar_(activity) {
    if (arguments.record) log_.emplace(checked(arguments.shared.out) / log_name);
  }

  void add(const sim::Step& step) {
    bar_.show(step.sample.placement.progress / length_);
    if (!log_) return;
    auto line = formats::observation_json(step.observation);
    // In a teach someone else drives.
    if (step.command.state != DriveState::teaching)
      line.add("answer", formats::command_json(step.command, Drive::ackermann));
    log_->write(line.str() + "\n");
  }
  void commit() {
    if (log_) log_->commit();
  }

 private:
  double length_;
  ProgressBar bar_;
  std::optional<report::OutputFile> log_;
};

/// What --out receives of each step.
class SimulationFiles {
 public:
  explicit SimulationFiles(const std::filesystem::path& folder)
      : trajectory_(folder), truth_(folder / "truth.csv") {
    truth_.write("t,x,y,yaw,v,p,q,heading_error,clearance\n");
  }

  void add(const sim::Scenario& scenario, const sim::Step& step) {
    const sim::Sample& sample = step.sample;
    const auto [progress, lateral_error, heading_error] = sample.placement;
    if (step.observation.has_frame()) trajectory_.add(step.status, step.command);
    truth_.write(fmt::format("{:.6f},{:.5f},{:.5f},{:.5f},{:.4f},{:.4f},{:.4f},{:.5f},{:.4f}\n",
                             sample.t, sample.pose.position.x, sample.pose.position.y,
                             sample.pose.yaw, sample.speed, progress, lateral_error, heading_error,
                             sample.clearance));
    recording_.add({.t = sample.t,
                    .pose = sample.pose,
                    .speed = sample.speed,
                    .progress = progress,
                    .lateral_error = lateral_error},
                   step.status, step.command, passing_bodies(scenario, sample.t));
  }

  void conclude(report::Page& page) {
    trajectory_.commit();
    truth_.commit();
    recording_.draw_on(page);
  }

 private:
  report::TrajectoryWriter trajectory_;
  report::OutputFile truth_;
  report::Recording recording_;
};

sim::Result run_phases(const sim::Scenario& scenario, const SimulationArguments& arguments,
                       Map& map, std::optional<SimulationFiles>& files, Status& learned,
                       report::StopLog& stops) {
  std::optional<McapFile> mcap;
  if (arguments.shared.mcap) mcap.emplace(*arguments.shared.mcap, scenario.robot);
  const bool repeats = scenario.mode == sim::Mode::repeat;
  if (repeats) {
    SimulatedPhase phase(scenario, arguments, "Teaching", "teach.jsonl");
    (scenario.is_mission() ? sim::teach_network : sim::teach)(
        scenario, map, [&phase](const sim::Step& step) { phase.add(step); });
    phase.commit();
  }
  SimulatedPhase phase(scenario, arguments, "Driving", "drive.jsonl");
  const auto observer = [&](const sim::Step& step) {
    phase.add(step);
    learned = {.response = step.status.response, .sensors = step.status.sensors};
    stops.add(step.sample.t, step.command);
    if (files) files->add(scenario, step);
    if (mcap) mcap->add(step.observation, step.status, step.command);
  };
  sim::Result result;
  switch (scenario.mode) {
    case sim::Mode::repeat:
      result = scenario.is_mission() ? sim::run_mission(scenario, map, observer)
                                     : sim::repeat(scenario, map, observer);
      break;
    case sim::Mode::follow:
      result = sim::follow(scenario, observer);
      break;
    case sim::Mode::go_to:
      result = sim::go_to(scenario, {}, observer);
      break;
    case sim::Mode::calibrate:
      result = sim::calibrate(scenario, observer);
      break;
    case sim::Mode::explore:
      result = sim::explore(scenario, {}, observer);
      break;
  }
  phase.commit();
  if (mcap) mcap->commit();
  return result;
}

}  // namespace

void add_simulation_options(Parser& command, SimulationArguments& arguments) {
  command.option("--robot", arguments.shared.robot, "A robot file, in place of the scenario's");
  command.flag("--record", arguments.record, "Also write the sensors' data to --out, as logs");
  add_driving_options(command, arguments.shared);
  arguments.shared.state.add_option(command);
}

void simulate(const Yaml& file, const std::string& name, const SimulationArguments& arguments) {
  const SharedArguments& shared = arguments.shared;
  sim::Scenario scenario = sim::read_scenario(
      file, tell_user, shared.robot ? std::optional(robot_of(shared).robot) : std::nullopt);
  scenario.settings = driving_options(shared, scenario.robot, scenario.settings);
  std::optional<SimulationFiles> files;
  if (shared.out) files.emplace(*shared.out);

  MemoryMap map;
  sim::Result result;
  Status learned;
  report::StopLog stops;
  try {
    result = run_phases(scenario, arguments, map, files, learned, stops);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }

  shared.state.save();
  report::Page page{.title = name, .summary = summary_of(result, stops)};
  page.summary.tables.push_back(report::robot_table(scenario.robot, learned));
  report::add_teach_grade(page, map, scenario.map_origin());
  if (files) {
    files->conclude(page);
    draw_simulation(page, scenario, result);
    const Pose2 T_world_map = scenario.map_origin();
    for (const Vec2 dot : report::dots_of(map)) page.scene.map.push_back(T_world_map * dot);
  }
  present(page, shared);
  if (result.outcome != sim::Outcome::arrived) {
    throw JobError(
        fmt::format("{}: the robot {} after {:.1f} s", name, name_of(result.outcome), result.time));
  }
}

}  // namespace retrace::cli
