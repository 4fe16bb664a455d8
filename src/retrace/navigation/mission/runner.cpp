#include "retrace/navigation/mission/runner.hpp"

#include <fmt/format.h>

#include "retrace/core/error.hpp"
#include "retrace/lidar/scans/returns.hpp"
#include "retrace/map/places.hpp"
#include "retrace/navigation/mission.hpp"

namespace retrace::navigation {
namespace {

/// Where a repeat is likeliest to find the robot, before it searches the whole map.
std::optional<VertexId> likely_start(const PoseGraph& graph, const std::vector<Goal>& goals) {
  if (graph.vertices().empty()) return std::nullopt;
  const bool returns = !goals.empty() && goals.front().targets == std::vector<Target>{{"start"}};
  const bool extends = !goals.empty() && goals.front().kind == GoalKind::teach;
  return map::spot_of(graph, {returns || extends ? "end" : "start"}).vertex;
}

}  // namespace

MissionRunner::MissionRunner(const Map& map, Map* writable, const Robot& robot,
                             const NavigationOptions& options, const std::vector<Goal>& goals)
    : robot_(robot),
      options_(options),
      access_(map, writable, options),
      hand_(robot, options.safety.sensor_timeout) {
  if (!map.graph().vertices().empty()) {
    site_ = std::make_unique<Site>(taught_sensor(map), access_, robot_, options_);
    site_->restart({.hint = likely_start(map.graph(), goals), .kept = site_->kept_place()});
  }
  // What is wrong with the first goal is refused now, and not once the robot is found.
  for (const Goal& goal : goals) obey(queue_.numbered(goal), 0);
  if (site_) begin_next();
}

Proposal MissionRunner::step(const Observation& observation, const Tick& tick, Status& status) {
  access_.begin_step(observation);
  if (teach_ && !access_.write_fault().empty()) end_unsaved_teach();
  for (const Goal& goal : observation.goals) take(queue_.numbered(goal), tick.t);

  MissionState state{.is_paused = is_paused_, .unsaved = access_.write_fault()};
  Proposal proposal = work(observation, tick, status, state);
  drives_ = proposal.command.state != DriveState::teaching || hand_.is_held(tick.t);

  if (site_ && site_->tracking().has_been_found()) {
    access_.read_around(site_->tracking().fix().vertex);
  }
  if (site_) {
    status.sensors = site_->calibration();
    state.candidates = site_->candidates();
    hint_.follow(*site_, queue_, state);
    site_->keep_place(state.robot);
  }
  status.disk = access_.end_step();
  queue_.describe(state);
  status.mission = std::make_shared<const MissionState>(std::move(state));
  return proposal;
}

// An undrivable way or a damaged submap ends the goal, but the robot must be told to stop.
Proposal MissionRunner::work(const Observation& observation, const Tick& tick, Status& status,
                             MissionState& state) {
  if (!site_) {
    const std::optional<Sensor> sensor = lidar::sensor_of(observation);
    if (!sensor) return await_first_frame(status);
    site_ = std::make_unique<Site>(*sensor, access_, robot_, options_);
  }
  const auto unless_refused = [this](const auto& action) {
    try {
      action();
      return true;
    } catch (const InputError& error) {
      fail(error.what());
      return false;
    }
  };
  const bool may_go_on = is_busy() || is_paused_ ||
                         unless_refused([this] { map::unless_late([this] { begin_next(); }); });

  Proposal proposal;
  if (repeat_ && !is_paused_) {
    if (!unless_refused([&] { proposal = repeat_->step(observation, tick, status, state); })) {
      return {idle_};
    }
    if (proposal.command.state == DriveState::arrived)
      proposal.command = conclude(proposal.command);
    return proposal;
  }

  const Senses senses = site_->sense(observation, tick);
  if (!may_go_on || !unless_refused([&] { proposal = attend(senses, status, state); })) {
    proposal = {idle_};
  }
  if (!hand_.is_held(tick.t)) return proposal;
  return drive_by_hand(senses, proposal.command.state == DriveState::teaching, status);
}

Proposal MissionRunner::await_first_frame(Status& status) {
  const Goal* first = queue_.activate();
  if (first == nullptr || first->kind != GoalKind::teach) {
    return {halt(DriveState::waiting, "waiting for the first scan")};
  }
  status.estimate = {.state = Localization::teaching, .T_map_robot = Pose3{}};
  return {halt(DriveState::teaching, "waiting for the first scan")};
}

Proposal MissionRunner::attend(const Senses& senses, Status& status, MissionState& state) {
  if (teach_) return teach_->step(senses, status, state);
  if (repeat_) return repeat_->pause(senses, status, state);
  return stand(senses, status, state);
}

/// Between tasks the robot keeps its place on the map.
Proposal MissionRunner::stand(const Senses& senses, Status& status, MissionState& state) {
  if (idle_.state != DriveState::arrived) status.guidance.reset();
  if (wait_left_ && !is_paused_) *wait_left_ -= senses.tick.period;
  if (wait_left_ && *wait_left_ < senses.tick.period / 2) conclude(halt(DriveState::arrived, ""));
  if (access_.graph().vertices().empty()) {
    return {idle_.state == DriveState::stopped
                ? idle_
                : halt(DriveState::waiting, "the map is empty; teach a route first")};
  }
  status.estimate = site_->locator().localize(senses).estimate;
  site_->locator().settle(senses);
  const bool is_placed = site_->tracking().is_placed();
  if (is_placed) state.robot = site_->whereabouts();
  if (!is_placed && idle_.state != DriveState::stopped) return {site_->halt_unplaced()};
  if (is_paused_) return {halt(DriveState::waiting, "paused")};
  if (wait_left_) {
    return {halt(DriveState::waiting, fmt::format("waiting for {:.0f} s", *wait_left_))};
  }
  if (queue_.is_empty()) return {idle_};
  if (access_.is_late()) return {halt(DriveState::waiting, map::LateError().what())};
  return {halt(DriveState::driving, "")};
}

Proposal MissionRunner::drive_by_hand(const Senses& senses, bool is_teaching, Status& status) {
  Command command =
      hand_.command(senses.tick, is_teaching ? DriveState::teaching : DriveState::driving);
  if (!is_teaching) command.reason = "driven by hand";
  status.guidance.reset();
  idle_ = no_goal();
  return {.command = command, .sighting = site_->obstacles().solids(senses), .is_by_hand = true};
}

void MissionRunner::begin_next() {
  const Goal* goal = queue_.activate();
  if (goal == nullptr) return;
  idle_ = no_goal();
  cut_teach_.clear();
  if (goal->kind == GoalKind::wait) {
    wait_left_ = goal->seconds;
  } else if (goal->kind == GoalKind::teach) {
    graph_to_change();
    teach_ = std::make_unique<TeachTask>(*site_, *goal);
  } else {
    repeat_ = std::make_unique<RepeatTask>(*site_, *goal);
    hand_.release();
  }
}

/// `arrived` is said only once the whole queue is done, as a client may then hang up.
Command MissionRunner::conclude(Command last) {
  abandon_work();
  queue_.finish_first();
  if (!queue_.is_empty()) {
    last.state = DriveState::driving;
  } else if (last.state == DriveState::arrived) {
    idle_ = last;
  }
  return last;
}

void MissionRunner::fail(const std::string& reason) {
  abandon_work();
  if (!queue_.is_empty()) queue_.fail_first(reason);
  idle_ = halt(DriveState::stopped, reason);
}

void MissionRunner::abandon_work() {
  if (const std::unique_ptr<TeachTask> teach = std::move(teach_)) teach->finish();
  repeat_.reset();
  wait_left_.reset();
}

void MissionRunner::end_unsaved_teach() {
  cut_teach_ =
      "the teach has ended early, because the map cannot be saved: " + access_.write_fault();
  hand_.release();
  fail(cut_teach_);
}

void MissionRunner::finish() {
  const Goal* first = site_ ? nullptr : queue_.activate();
  if (first != nullptr && first->kind == GoalKind::teach) {
    throw JobError("nothing was taught: no scan has come");
  }
  if (const std::unique_ptr<TeachTask> teach = std::move(teach_)) {
    const std::optional<std::string> mismatch = site_->locator().mismatch();
    if (!teach->has_begun() && mismatch) throw InputError(*mismatch);
    if (const std::optional<std::string> failure = teach->finish()) {
      access_.writable().commit();
      throw JobError(*failure);
    }
  }
  try {
    if (access_.is_writable()) access_.writable().commit();
  } catch (const JobError& error) {
    if (!has_edited_) throw ExperiencesLost(error.what());
    if (cut_teach_.empty()) throw;
  }
  if (!cut_teach_.empty()) throw JobError(cut_teach_);
}

}  // namespace retrace::navigation
