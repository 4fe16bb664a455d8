#include "retrace/console/desk.hpp"

#include <algorithm>
#include <utility>

#include "retrace/core/checked.hpp"
#include "retrace/core/error.hpp"

namespace retrace::console {
namespace {

GoalReport report_on(const Goal& goal, const Status& status) {
  if (!status.mission) return {goal, GoalStage::failed, "the navigator takes no goals"};
  if (const auto& hint = status.mission->hint; hint && hint->goal.id == goal.id) return *hint;
  for (const auto* reports : {&status.mission->queue, &status.mission->ended}) {
    for (const GoalReport& report : *reports) {
      if (report.goal.id == goal.id) return report;
    }
  }
  return {goal, GoalStage::failed, "the navigator could not use this step; try again"};
}

const NetworkRoute* route_in(const Snapshot* step) {
  return step != nullptr && step->status.mission ? step->status.mission->route.get() : nullptr;
}

}  // namespace

double uptime() {
  static const auto start = std::chrono::steady_clock::now();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

Desk::Desk(links::Link& robot, const Map& map, std::chrono::milliseconds patience)
    : robot_(robot),
      map_(map),
      patience_(patience),
      view_{.command = halt(DriveState::stopped, "nothing has come from the robot yet")},
      watcher_(map.graph()) {}

std::optional<links::LinkInput> Desk::receive() {
  std::optional<links::LinkInput> input = robot_.receive();
  if (!input) return input;
  const std::scoped_lock lock(mutex_);
  add_stop(input->observation);
  if (input->fault.empty()) {
    add_goal(input->observation);
    add_steering(input->observation);
  }
  return input;
}

void Desk::add_stop(Observation& observation) {
  view_.robot_stop = observation.emergency_stop.value_or(view_.robot_stop);
  // A stop that is released before the next step still reaches that step.
  const bool is_engaged = std::exchange(stop_is_new_, false) || view_.console_stop;
  if (std::exchange(stop_was_passed_, is_engaged) || is_engaged) {
    observation.emergency_stop = is_engaged || view_.robot_stop;
  }
}

// One a step, so that its report cannot be pushed off the mission's short list.
void Desk::add_goal(Observation& observation) {
  for (const Goal& goal : observation.goals) last_id_ = std::max(last_id_ + 1, goal.id);
  if (goals_.empty() || !view_.step) return;
  goal_in_step_ = goals_.front();
  goals_.pop_front();
  goal_in_step_->question.id = ++last_id_;
  observation.goals.push_back(goal_in_step_->question);
}

// It lapses by the robot's clock too, which in a simulator may be the faster one.
void Desk::add_steering(Observation& observation) {
  if (!steering_) return;
  if (!steering_->t) steering_->t = observation.t;
  const bool holds = uptime() - steering_->uptime < kDriveTimeout &&
                     std::abs(observation.t - *steering_->t) < kDriveTimeout &&
                     !view_.console_stop && !view_.robot_stop;
  const auto [speed, turn_rate] = holds ? steering_->velocity : Velocity{};
  observation.goals.push_back({.kind = GoalKind::steer, .speed = speed, .turn_rate = turn_rate});
  ++last_id_;
  if (!holds) steering_.reset();
}

void Desk::send(const Command& command, const Status& status) {
  robot_.send(command, status);
  const std::scoped_lock lock(mutex_);
  view_.command = command;
}

void Desk::show(const Observation& observation, const Status& status) {
  robot_.show(observation, status);
  auto step = std::make_shared<Snapshot>(
      Snapshot{.uptime = uptime(), .observation = observation, .status = status});
  const std::shared_ptr<const Snapshot> last = view().step;
  const bool is_new_route = route_in(step.get()) != route_in(last.get());
  step->routes = (last ? last->routes : 0) + (is_new_route ? 1 : 0);
  // Previews need the times at which a finished drive passed.
  const bool changes_old_ways = is_new_route && route_in(step.get()) == nullptr;
  {
    const std::scoped_lock lock(mutex_);
    watcher_.look(changes_old_ways);
    if (status.mission) last_id_ = std::max(last_id_, status.mission->last_id);
    view_.step = std::move(step);
    if (const auto errand = std::exchange(goal_in_step_, nullptr)) {
      errand->answer = report_on(errand->question, status);
    }
  }
  read_one_submap();
  answered_.notify_all();
}

// The command has gone out, and clients can make a step decode no more than this one. It waits for
// a later step if it is not at hand.
void Desk::read_one_submap() {
  std::unique_lock lock(mutex_);
  if (submaps_.empty()) return;
  const std::shared_ptr<SubmapErrand> errand = submaps_.front();
  if (double patience = 0; !map_.is_at_hand({errand->question}, patience)) return;
  submaps_.pop_front();
  lock.unlock();
  SubmapErrand done{.question = errand->question, .answer = Submap{}};
  try {
    done.answer = map_.submap(done.question);
  } catch (const InputError& error) {
    done.fault = error.what();
  }
  lock.lock();
  *errand = std::move(done);
}

void Desk::close() {
  const std::scoped_lock lock(mutex_);
  is_closed_ = true;
  answered_.notify_all();
}

DeskView Desk::view() const {
  const std::scoped_lock lock(mutex_);
  return view_;
}

std::optional<GraphChanges> Desk::take_changes() {
  const std::scoped_lock lock(mutex_);
  return watcher_.take();
}

void Desk::set_stop(bool is_engaged) {
  const std::scoped_lock lock(mutex_);
  view_.console_stop = is_engaged;
  view_.is_stop_restored = view_.is_stop_restored && is_engaged;
  if (is_engaged) stopped_at_ = uptime();
  stop_is_new_ = stop_is_new_ || is_engaged;
  if (steering_) steering_->velocity = {};
}

void Desk::restore_stop() {
  set_stop(true);
  const std::scoped_lock lock(mutex_);
  view_.is_stop_restored = true;
}

void Desk::keep_stops(const DeskView& before) {
  set_stop(before.console_stop);
  const std::scoped_lock lock(mutex_);
  view_.robot_stop = before.robot_stop;
}

bool Desk::release(std::optional<double> as_of) {
  const std::scoped_lock lock(mutex_);
  if (as_of && *as_of < stopped_at_) return false;
  view_.console_stop = view_.is_stop_restored = false;
  return true;
}

void Desk::drive(Velocity velocity) {
  const std::scoped_lock lock(mutex_);
  steering_ = {.velocity = velocity, .uptime = uptime()};
}

template <typename Kind>
auto Desk::await(Errands<Kind>& queue, Kind errand, std::chrono::duration<double> patience) {
  const auto own = std::make_shared<Kind>(std::move(errand));
  std::unique_lock lock(mutex_);
  queue.push_back(own);
  const auto is_answered = [&] { return own->answer || is_closed_; };
  if (!answered_.wait_for(lock, patience, is_answered) && queue.remove(own) > 0) {
    throw JobError("the robot is silent, so nothing was done");
  }
  if (!answered_.wait_for(lock, std::chrono::seconds(10), is_answered)) {
    throw JobError("the navigator took the request, but has not answered yet");
  }
  if (!own->answer) throw JobError("the console is closing");
  if (!own->fault.empty()) throw InputError(own->fault);
  return std::move(checked(own->answer));
}

GoalReport Desk::submit(const Goal& goal, std::optional<double> by) {
  const std::chrono::duration<double> patience = patience_;
  return await(goals_, {.question = goal},
               by ? std::min(patience, std::chrono::duration<double>(*by - uptime())) : patience);
}

Submap Desk::fetch_submap(VertexId vertex) {
  return await(submaps_, {.question = vertex}, patience_);
}

}  // namespace retrace::console
