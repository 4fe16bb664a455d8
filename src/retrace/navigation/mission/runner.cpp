#include "retrace/navigation/mission/runner.hpp"

#include <fmt/format.h>

#include <utility>

#include "retrace/core/error.hpp"
#include "retrace/lidar/scans/returns.hpp"
#include "retrace/map/narrows.hpp"
#include "retrace/map/places.hpp"
#include "retrace/navigation/calibrate.hpp"
#include "retrace/navigation/mission.hpp"

namespace retrace::navigation {
namespace {

/// Where a repeat is likeliest to find the robot, before it searches the whole map.
std::optional<VertexId> likely_start(const PoseGraph& graph, const std::vector<Goal>& goals) {
  if (!graph.has_ways()) return std::nullopt;
  const std::vector<Target> start{{"start"}};
  const bool returns = !goals.empty() && goals.front().targets == start;
  const bool extends = !goals.empty() && goals.front().kind == GoalKind::teach;
  return map::spot_of(graph, {returns || extends ? "end" : "start"}).vertex;
}

}  // namespace

MissionRunner::MissionRunner(const Map& map, Map* writable, const Robot& robot,
                             const NavigationOptions& options, const std::vector<Goal>& goals)
    : robot_(robot),
      options_(options),
      access_(map, writable, options),
      agenda_(options.agenda ? options.agenda : std::make_shared<Agenda>()),
      chronicle_(map.graph(), options.history),
      queue_(*agenda_, chronicle_),
      battery_(options_),
      foresight_(map.graph(), robot_, options_, battery_),
      hand_(robot, options.safety.sensor_timeout) {
  options_.narrows = std::make_shared<const std::vector<Narrow>>(map::narrows_for(map, robot));
  if (options.fleet.is_member)
    dispatch_ = std::make_unique<Dispatch>(Dispatch::Means{
        site_, robot_, options_, *agenda_, chronicle_, gates_, battery_, queue_, hint_});
  if (!map.graph().vertices().empty()) {
    site_ = std::make_unique<Site>(taught_sensor(map), access_, robot_, options_);
    site_->restart({.hint = likely_start(map.graph(), goals), .kept = site_->kept_place()});
  }
  take_up_agenda();
  const bool has_earlier_work = !queue_.is_empty();
  // What is wrong with the first goal is refused now, and not once the robot is found.
  for (const Goal& goal : goals) take(queue_.numbered(goal), 0);
  if (site_ && !has_earlier_work) prepare_work();
}

Proposal MissionRunner::step(const Observation& observation, const Tick& tick, Status& status) {
  access_.begin_step(observation);
  clock_.read(observation);
  chronicle_.set_clock(clock_.now());
  battery_.observe(observation, tick);
  if (teach_ && !access_.write_fault().empty()) end_unsaved_teach();
  take_all(std::exchange(awaiting_clock_, {}), tick.t);
  take_all(observation.goals, tick.t);
  do_duties(tick.t);
  if (dispatch_) dispatch_->heed(observation.fleet, tick, commander(tick.t));

  MissionState state{.unsaved = access_.write_fault(), .clock = clock_.now()};
  Proposal proposal = work(observation, tick, status, state);
  drives_ = proposal.command.state != DriveState::teaching || hand_.is_held(tick.t);

  if (site_ && site_->tracking().has_been_found()) {
    access_.read_around(site_->tracking().fix().vertex);
  }
  if (site_) status.sensors = site_->calibration();
  describe(state);
  status.disk = access_.end_step();
  status.mission = std::make_shared<const MissionState>(std::move(state));
  return proposal;
}

void MissionRunner::describe(MissionState& state) {
  if (state.robot) chronicle_.set_place(*state.robot);
  if (site_) {
    state.candidates = site_->candidates();
    hint_.follow(*site_, queue_, state);
    site_->keep_place(state.robot);
  }
  queue_.describe(state);
  state.is_paused = is_paused();
  if (!state.residual) state.residual = residual_;
  state.battery = battery_.report();
  for (const auto& [name, schedule] : agenda_->schedules)
    state.schedules.push_back({schedule.goal, schedule.next_start.value_or(0)});
  state.stale = stale_;
  state.narrows = options_.narrows;
  if (dispatch_) dispatch_->describe(state);
}

Commander MissionRunner::commander(double t) const {
  // An operator lets go of the stick between two pushes, s.
  constexpr double kStillInHand = 3;
  if (teach_) return Commander::teach;
  if (calibration_) return Commander::service;
  const bool is_in_hand = hand_.is_held(t) || (last_by_hand_ && t - *last_by_hand_ < kStillInHand);
  return is_in_hand || !queue_.is_empty() ? Commander::local : Commander::master;
}

// Only here is it known whether the robot moves, so only here can a payload be told to work.
void MissionRunner::note_sent(const Command& command, bool is_emergency, Status& status) {
  const bool should_move = errand_ && errand_->is_on_trip() && !is_paused();
  std::optional<std::uint32_t> trip;
  if (should_move) trip = queue_.jobs().front().goal.id;
  if (dispatch_ && dispatch_->may_drive()) trip = 0;
  chronicle_.follow(command, is_emergency, trip, status.guidance);
  const bool is_fleet_news = dispatch_ && dispatch_->note_sent(command, is_emergency);
  if (!status.mission) return;
  const MissionState& told = *status.mission;
  std::vector<Event> events = chronicle_.take_news();
  const bool is_held =
      command.state != DriveState::driving || (command.speed == 0 && command.turn_rate == 0);
  const bool withdraws_action = command.state == DriveState::stopped && told.action;
  if (events.empty() && told.events.empty() && (!is_held || told.tags.empty()) &&
      !withdraws_action && !is_fleet_news)
    return;
  MissionState state = told;
  state.events = std::move(events);
  if (is_held) state.tags.clear();
  if (withdraws_action) {
    state.action.reset();
    state.actions.clear();
  }
  if (state.fleet) state.fleet->is_emergency = is_emergency;
  status.mission = std::make_shared<const MissionState>(std::move(state));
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
  const bool may_go_on =
      is_paused() || unless_refused([this] { map::unless_late([this] { prepare_work(); }); });

  Proposal proposal;
  if (errand_ && errand_->is_on_trip() && !is_paused()) {
    residual_.reset();
    if (!unless_refused([&] { proposal = errand_->drive(observation, tick, status, state); }))
      return {idle_};
    if (state.robot) chronicle_.set_place(*state.robot);
    if (errand_->is_done()) proposal.command = conclude_errand();
    return proposal;
  }

  if (dispatch_ && dispatch_->may_drive()) {
    residual_.reset();
    idle_ = no_goal();
    return dispatch_->drive(observation, tick, status, state);
  }

  const Senses senses = site_->sense(observation, tick);
  if (!may_go_on || !unless_refused([&] { proposal = attend(senses, status, state); })) {
    proposal = {idle_};
  }
  if (!hand_.is_held(tick.t)) return proposal;
  return drive_by_hand(senses, proposal.command.state == DriveState::teaching, status);
}

Proposal MissionRunner::await_first_frame(Status& status) {
  const Job* first = is_paused() ? nullptr : queue_.activate();
  if (first == nullptr || first->goal.kind != GoalKind::teach) {
    return {halt(DriveState::waiting, "waiting for the first scan")};
  }
  status.estimate = {.state = Localization::teaching, .T_map_robot = Pose3{}};
  return {halt(DriveState::teaching, "waiting for the first scan")};
}

Proposal MissionRunner::attend(const Senses& senses, Status& status, MissionState& state) {
  if (teach_) return teach_->step(senses, status, state);
  // The pattern does not know where a pause has left the robot, so it begins anew.
  if (is_paused()) calibration_.reset();
  if (calibration_) return calibrate(senses, status, state);
  if (dispatch_ && dispatch_->is_on_trip()) {
    dispatch_->hold(senses, status, state);
    return {is_paused() ? paused() : dispatch_->standing().value_or(idle_)};
  }
  if (!errand_ || !errand_->is_on_trip()) return stand(senses, status, state);
  errand_->pause(senses, status, state);
  return {paused()};
}

void MissionRunner::keep_place(const Senses& senses, Status& status, MissionState& state) {
  if (!access_.graph().has_ways()) return;
  status.estimate = site_->locator().localize(senses).estimate;
  site_->locator().settle(senses);
  if (site_->tracking().is_placed()) state.robot = site_->whereabouts();
}

/// A robot that has been pushed away, or driven by its own controller, is at its goal no more.
void MissionRunner::doubt_arrival(const Senses& senses) {
  constexpr double kGone = 0.3;
  since_arrival_ = since_arrival_ * senses.stride.motion.mean;
  if (length_of(since_arrival_) + turn_of(since_arrival_) < kGone && !site_->tracking().is_lost())
    return;
  residual_.reset();
  if (idle_.state == DriveState::arrived) idle_ = no_goal();
}

Proposal MissionRunner::calibrate(const Senses& senses, Status& status, MissionState& state) {
  keep_place(senses, status, state);
  status.guidance.reset();
  residual_.reset();
  Proposal proposal = calibration_->step(senses.observation, senses.tick, status);
  if (proposal.command.state != DriveState::arrived) return proposal;
  if (!senses.tick.response.is_settled())
    throw InputError(
        "the robot moved too little to tell its timing; give it 4 m of free space ahead");
  calibration_.reset();
  queue_.finish_first();
  status.estimate = {};
  return {queue_.is_empty() ? idle_ : halt(DriveState::driving, "")};
}

/// Between tasks the robot keeps its place on the map.
Proposal MissionRunner::stand(const Senses& senses, Status& status, MissionState& state) {
  if (idle_.state != DriveState::arrived) status.guidance.reset();
  const bool has_ways = access_.graph().has_ways();
  keep_place(senses, status, state);
  doubt_arrival(senses);
  std::optional<Command> at_work;
  if (errand_ && !is_paused()) {
    at_work = errand_->stand(senses.tick, state);
    if (errand_->is_done()) at_work = conclude_errand();
  }
  if (idle_.state != DriveState::stopped && !state.action) {
    if (!has_ways) return {halt(DriveState::waiting, "the map is empty; teach a route first")};
    if (!state.robot) return {site_->halt_unplaced()};
  }
  if (is_paused()) return {paused()};
  if (dispatch_ && !at_work) at_work = dispatch_->standing();
  if (at_work) return {*at_work};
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
  residual_.reset();
  if (errand_) errand_->doubt_post();
  constexpr double kSameDrive = 10;
  if (!is_teaching && (!last_by_hand_ || senses.tick.t - *last_by_hand_ > kSameDrive))
    chronicle_.note(EventKind::intervention, 0, "driven by hand");
  last_by_hand_ = senses.tick.t;
  return {.command = command, .sighting = site_->obstacles().solids(senses), .is_by_hand = true};
}

void MissionRunner::pause(std::string reason) {
  agenda_->is_paused = true;
  agenda_->fleet.pause.clear();
  why_paused_ = std::move(reason);
  ++agenda_->revision;
}

/// Makes way for an urgent goal, begins the next one, and lets an errand take up its next step.
void MissionRunner::prepare_work() {
  if (errand_ && queue_.is_outranked() && !errand_->must_stay() && !errand_->is_done()) {
    errand_.reset();
    queue_.jobs().front().progress.was_suspended = true;
    queue_.suspend_first();
  }
  if (Job* job = teach_ || errand_ || calibration_ ? nullptr : queue_.activate()) {
    idle_ = no_goal();
    cut_teach_.clear();
    if (job->goal.kind == GoalKind::teach) {
      map_to_change();
      teach_ = std::make_unique<TeachTask>(*site_, job->goal);
    } else if (job->goal.kind == GoalKind::calibrate) {
      calibration_ = make_calibrate(robot_, options_);
      hand_.release();
    } else {
      errand_ = std::make_unique<Errand>(
          Errand::Means{*site_, gates_, battery_, foresight_, *agenda_, chronicle_}, *job);
      if (job->goal.kind != GoalKind::wait) hand_.release();
    }
    chronicle_.note(EventKind::goal, job->goal.id,
                    goal_in_words(job->goal) + (job->has_begun ? ": goes on" : ": begins"));
    job->has_begun = true;
    ++agenda_->revision;
  }
  if (errand_) errand_->prepare(clock_.now());
}

/// `arrived` is said only once the whole queue is done, as a client may then hang up.
Command MissionRunner::conclude_errand() {
  Command last = errand_->last_command();
  std::string remark = errand_->remark();
  if (errand_->residual()) residual_ = errand_->residual();
  const std::optional<Pose2> residual = errand_->residual();
  errand_.reset();
  queue_.finish_first(std::move(remark), residual);
  stale_since_.reset();
  since_arrival_ = {};
  if (!queue_.is_empty()) return halt(DriveState::driving, "");
  idle_ = last;
  return last;
}

void MissionRunner::fail(const std::string& reason) {
  abandon_work();
  idle_ = halt(DriveState::stopped, reason);
  if (queue_.is_empty()) return;
  // To go on would strand the robot somewhere else.
  const Goal& goal = queue_.jobs().front().goal;
  if (goal.kind == GoalKind::charge && goal.is_urgent)
    pause("paused, since it cannot charge: " + reason);
  queue_.fail_first(reason);
}

void MissionRunner::abandon_work() {
  if (const std::unique_ptr<TeachTask> teach = std::move(teach_)) teach->finish();
  errand_.reset();
  calibration_.reset();
}

void MissionRunner::end_unsaved_teach() {
  cut_teach_ =
      "the teach has ended early, because the map cannot be saved: " + access_.write_fault();
  hand_.release();
  fail(cut_teach_);
}

void MissionRunner::finish() {
  const Job* first = site_ ? nullptr : queue_.activate();
  if (first != nullptr && first->goal.kind == GoalKind::teach) {
    throw JobError("nothing was taught: no scan has come");
  }
  if (const std::unique_ptr<TeachTask> teach = std::move(teach_)) {
    const std::optional<std::string> mismatch = site_->locator().mismatch();
    if (!teach->has_begun() && mismatch) throw InputError(*mismatch);
    const std::optional<std::string> failure = teach->finish();
    queue_.end(queue_.jobs().front().goal.id, failure ? GoalStage::failed : GoalStage::done,
               failure.value_or(""));
    if (failure) {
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
