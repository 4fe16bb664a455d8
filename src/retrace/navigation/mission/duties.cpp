#include <fmt/core.h>

#include "retrace/map/calendar.hpp"
#include "retrace/map/upkeep.hpp"
#include "retrace/navigation/mission/runner.hpp"
#include "retrace/navigation/mission/schedules.hpp"
#include "retrace/navigation/staleness.hpp"

namespace retrace::navigation {

/// What an earlier run has left.
void MissionRunner::take_up_agenda() {
  Agenda& agenda = *agenda_;
  const PoseGraph& graph = access_.graph();
  const std::uint64_t map = map::fingerprint_of(graph);
  const bool is_other_map = agenda.map != 0 && agenda.map != map;
  for (const Job& job : std::list(agenda.queue)) {
    const std::optional<Stance>& left_off = job.progress.left_off;
    if (is_other_map || (left_off && left_off->spot.vertex >= graph.vertices().size())) {
      queue_.end(job.goal.id, GoalStage::failed, "it was given on another map");
    } else if (job.goal.kind == GoalKind::teach && job.has_begun) {
      queue_.fail_first("a restart has cut the teach short; what it had saved is kept");
      break;
    }
  }
  if (is_other_map) agenda.schedules.clear();
  // A robot that has left its fleet must not take up an old order on coming back.
  if (!dispatch_) agenda.fleet = {};
  const bool has_own_work = !agenda.queue.empty() || !agenda.schedules.empty();
  if (!has_own_work && !agenda.fleet.is_active()) return;
  chronicle_.note(EventKind::intervention, 0, "restarted");
  if (options_.jobs.resume) return;
  const bool may_master_resume = !has_own_work && (!is_paused() || !agenda.fleet.pause.empty());
  pause("paused after a restart, until it is told to resume");
  if (may_master_resume) agenda.fleet.pause = why_paused_;
}

void MissionRunner::do_duties(double t) {
  // The first way of a map grows for its first metres, and its fingerprint changes with it.
  agenda_->map = access_.graph().vertices().size() > 1 ? map::fingerprint_of(access_.graph()) : 0;
  end_late_jobs();
  for (Job& job : jobs_due(*agenda_, clock_.now(), chronicle_)) {
    const Goal goal = job.goal = queue_.numbered(job.goal);
    if (queue_.twin_of(goal)) continue;
    try {
      enqueue(std::move(job));
      queue_.keep_key(goal);
    } catch (const InputError& error) {
      queue_.note({goal, GoalStage::failed, error.what()});
    }
  }
  look_after_battery(t);
  for (Job& job : queue_.jobs()) {
    if (job.given_at) continue;
    job.given_at = clock_.now();
    job.deadline = clock_.end_of(job.goal);
    ++agenda_->revision;
  }
  look_for_stale_ways();
}

// The operator who sets a deadline wants the robot to go on to the rest, so that is not cancelled.
void MissionRunner::end_late_jobs() {
  const double now = clock_.now();
  for (auto next = queue_.jobs().begin(); next != queue_.jobs().end();) {
    const Job& job = *next++;
    const std::uint32_t id = job.goal.id;
    if (job.deadline && now > *job.deadline) {
      const std::string reason = "its deadline has passed, at " + map::time_in_words(*job.deadline);
      if (queue_.is_active(id)) {
        abandon_work();
        idle_ = halt(DriveState::stopped, reason);
      }
      queue_.end(id, GoalStage::failed, reason);
    } else if (!job.has_begun && job.lapses_at && now >= *job.lapses_at) {
      queue_.end(id, GoalStage::cancelled, "it had not begun when the next was due");
    }
  }
}

void MissionRunner::look_after_battery(double t) {
  constexpr double kCheckPeriod = 1;
  // The robot does not drive off from under the operator's hand, s.
  constexpr double kAfterHand = 60;
  // In a fleet the master sends it to charge, as only that knows which ways are free.
  if (t < next_battery_check_ || !battery_.level() || dispatch_) return;
  next_battery_check_ = t + kCheckPeriod;
  const bool is_in_hand = last_by_hand_ && t - *last_by_hand_ < kAfterHand && !errand_;
  const auto is_charging_soon = [this](const Job& job) {
    return job.goal.kind == GoalKind::charge &&
           (job.goal.is_urgent || &job == &queue_.jobs().front());
  };
  if (is_paused() || is_in_hand || robot_.footprint.is_point() ||
      std::ranges::any_of(queue_.jobs(), is_charging_soon))
    return;
  const std::optional<Stance> here = stance();
  const std::optional<std::string> need =
      here ? foresight_.need_to_charge(*here, clock_.now()) : std::nullopt;
  if (!need) return;
  const Goal charge = queue_.numbered({.kind = GoalKind::charge, .is_urgent = true});
  chronicle_.note(EventKind::goal, charge.id, "charge: " + *need);
  queue_.push({.goal = charge});
}

void MissionRunner::look_for_stale_ways() {
  constexpr double kLookPeriod = 600;
  const double now = clock_.now();
  if (!site_ || teach_ || !access_.graph().has_ways() ||
      (stale_since_ && std::abs(now - *stale_since_) < kLookPeriod))
    return;
  stale_since_ = now;
  Visits& visits = site_->visits();
  if (visits.since == 0) visits.since = now;
  std::vector<StaleStretch> stale = stale_stretches(access_.graph(), visits, now, options_.jobs);
  stale_ =
      stale.empty() ? nullptr : std::make_shared<const std::vector<StaleStretch>>(std::move(stale));
}

}  // namespace retrace::navigation
