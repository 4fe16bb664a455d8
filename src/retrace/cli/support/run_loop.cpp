#include "retrace/cli/support/run_loop.hpp"

#include <fmt/core.h>

#include "retrace/cli/support/terminal.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/core/error.hpp"
#include "retrace/links/stop_signals.hpp"
#include "retrace/report/robot_table.hpp"

namespace retrace::cli {
namespace {

constexpr double kSketchSpacing = 0.5;

}  // namespace

std::unique_ptr<Log> open_log_of_robot(const std::filesystem::path& path, LogOptions options,
                                       const SharedArguments& arguments) {
  options.sensors = robot_of(arguments).robot.sensors;
  return open_log(path, options, tell_user);
}

Robot robot_for_log(const SharedArguments& arguments, const Log& log) {
  RobotFile file = robot_of(arguments);
  if (!file.states_mount) file.robot.T_robot_sensor = log.mount().value_or(Pose3{});
  return file.robot;
}

RunLoop::RunLoop(const SharedArguments& arguments, Robot robot)
    : arguments_(arguments), robot_(std::move(robot)) {
  const auto backlog = is_live(arguments) ? report::Backlog::gives_up : report::Backlog::waits;
  if (arguments.out) trajectory_.emplace(*arguments.out, backlog);
  if (arguments.mcap) mcap_.emplace(*arguments.mcap, robot_, backlog);
}

void RunLoop::read_log(Navigator& navigator, Log& log, const std::filesystem::path& path,
                       const std::string& activity) {
  ProgressBar bar(activity);
  const links::StopSignals signals;
  while (const std::optional<Observation> observation = log.next()) {
    const Command command = navigator.step(*observation);
    record(*observation, navigator.status(), command);
    bar.show(log.progress());
    if (!navigator.status().disk.write_fault.empty()) break;
    if (signals.received()) {
      tell_user(fmt::format("interrupted: the results cover the first {} scans", tally_.frames()));
      break;
    }
  }
  if (tally_.frames() == 0) throw InputError(fmt::format("{}: it holds no scans", path.string()));
  arguments_.state.save();
  map_watch_.finish(navigator);
}

void RunLoop::serve_link(Navigator& navigator, std::unique_ptr<links::Link> link, Until until) {
  link = arguments_.state.watch(arguments_.flight.record(std::move(link), robot_.T_robot_sensor));
  links::serve(
      *link, navigator,
      [&](const Observation& observation, const Command& command) {
        record(observation, navigator.status(), command);
        if (after_step_) after_step_(observation);
      },
      until == Until::arrival);
  link.reset();  // Stops the robot, which must not wait for the map to be saved
  arguments_.state.save();
  map_watch_.finish(navigator);
  if (WorkFiles* work = arguments_.state.work()) work->save();  // A teach ends only now
}

void RunLoop::serve_link(Navigator& navigator) {
  serve_link(navigator, open_link(arguments_, robot_));
}

void RunLoop::record(const Observation& observation, const Status& status, const Command& command) {
  const report::Moment moment = tally_.add(observation, status, command);
  map_watch_.look(status);
  health_watch_.look(status);
  arguments_.state.save_now_and_then();
  learned_ = {.response = status.response, .sensors = status.sensors};
  if (mcap_) mcap_->add(observation, status, command);
  if (!trajectory_) return;
  recording_.add(moment, status, command);
  if (!observation.has_frame()) return;
  trajectory_->add(status, command);

  if (!sketches_scans_ || !moment.pose) return;
  if (sketched_at_ && distance(*sketched_at_, moment.pose->position) < kSketchSpacing) return;
  sketched_at_ = moment.pose->position;
  sketch_.add(observation, checked(status.estimate.T_map_robot) * robot_.T_robot_sensor);
}

report::Page RunLoop::conclude(std::string title) {
  report::Page page{.title = std::move(title),
                    .note = "Poses and errors are the robot's own estimates.",
                    .scene = {.map = sketch_.dots(), .footprint = robot_.footprint}};
  tally_.add_totals(page.summary);
  if (!map_watch_.last_fault().empty()) {
    page.summary.add_text("map_fault", "Saving the map", map_watch_.last_fault());
  }
  page.summary.tables.push_back(report::robot_table(robot_, learned_));
  health_watch_.add_to(page.summary);
  if (mcap_) mcap_->commit();
  if (trajectory_) {
    trajectory_->commit();
    recording_.draw_on(page);
  }
  return page;
}

}  // namespace retrace::cli
