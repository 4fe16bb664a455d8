#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "retrace/core/error.hpp"
#include "retrace/map/edits.hpp"
#include "retrace/map/names.hpp"
#include "retrace/map/naming.hpp"
#include "retrace/map/painting.hpp"
#include "retrace/map/places.hpp"
#include "retrace/navigation/mission/runner.hpp"
#include "retrace/navigation/mission/schedules.hpp"

namespace retrace::navigation {
namespace {

constexpr double kLongestWait = 1e7;
constexpr std::size_t kLongestKey = 200;

bool waits_its_turn(GoalKind kind) {
  using enum GoalKind;
  return kind == teach || kind == repeat || kind == wait || kind == charge || kind == calibrate;
}

void require_sound_times(const Goal& goal) {
  if (goal.within && !(*goal.within > 0 && *goal.within <= 1e9))
    throw InputError(fmt::format("a time of {} s is given; it must be above 0", *goal.within));
  if (goal.until && !std::isfinite(*goal.until)) throw InputError("a time must be finite");
  if (goal.within && goal.until)
    throw InputError("a goal takes a time or a number of seconds, and not both");
}

}  // namespace

// Goals that come together count on one another, as those in the queue do.
void MissionRunner::take_all(const std::vector<Goal>& goals, double t) {
  std::optional<std::uint32_t> refused;
  for (const Goal& given : goals) {
    const Goal goal = queue_.numbered(given);
    const bool is_in_line = waits_its_turn(goal.kind) && !goal.is_urgent;
    if (refused && is_in_line) {
      queue_.note({goal, GoalStage::cancelled, fmt::format("goal {} failed", *refused)});
      continue;
    }
    try {
      take(goal, t);
    } catch (const InputError& error) {
      queue_.note({goal, GoalStage::failed, error.what()});
      if (!is_in_line) continue;
      refused = goal.id;
      if (queue_.is_empty() && !agenda_->fleet.is_active())
        idle_ = halt(DriveState::stopped, error.what());
    }
  }
}

void MissionRunner::take(const Goal& goal, double t) {
  if (goal.key.size() > kLongestKey)
    throw InputError(fmt::format("a key may have {} bytes at the most", kLongestKey));
  require_sound_times(goal);
  if (const std::optional<std::uint32_t> twin = queue_.twin_of(goal))
    return queue_.note(
        {goal, GoalStage::cancelled, fmt::format("goal {} has the same key", *twin)});
  if (goal.kind == GoalKind::close && (goal.until || goal.within) && !clock_.is_set()) {
    map::route_to_paint(access_.graph(), goal);
    return awaiting_clock_.push_back(goal);
  }
  if (std::optional<std::string> remark = obey(goal, t))
    queue_.note({goal, GoalStage::done, std::move(*remark)});
  queue_.keep_key(goal);
}

std::optional<std::string> MissionRunner::obey(const Goal& goal, double t) {
  const bool discards_teach = goal.kind == GoalKind::discard && teach_;
  if (is_edit(goal.kind) && !discards_teach) return edit(goal);
  switch (goal.kind) {
    case GoalKind::steer:
      steer(goal, t);
      return std::nullopt;
    case GoalKind::here:
      take_hint(goal);
      return std::nullopt;
    case GoalKind::finish:
    case GoalKind::merge:
    case GoalKind::confirm:
    case GoalKind::discard:
      direct_teach(goal);
      break;
    case GoalKind::pause:
    case GoalKind::resume:
      agenda_->is_paused = goal.kind == GoalKind::pause;
      why_paused_ = "paused";
      if (dispatch_) dispatch_->yield_pause();
      hand_.release();
      break;
    case GoalKind::cancel:
      cancel(goal.cancels);
      break;
    case GoalKind::schedule:
      schedule(goal);
      break;
    case GoalKind::unschedule:
      end_schedule(*agenda_, goal.name);
      break;
    case GoalKind::grant:
      grant(goal, t);
      break;
    case GoalKind::answer:
      take_answer(goal);
      break;
    default:
      enqueue({.goal = goal});
      return std::nullopt;
  }
  return "";
}

void MissionRunner::enqueue(Job job) {
  const Goal& goal = job.goal;
  if (dispatch_) dispatch_->require_free();
  if (goal.kind == GoalKind::teach) map_to_change();
  if (goal.kind == GoalKind::wait && !(goal.seconds >= 0 && goal.seconds <= kLongestWait))
    throw InputError(
        fmt::format("seconds is {}; it must be from 0 to {}", goal.seconds, kLongestWait));
  if (goal.kind != GoalKind::teach && goal.kind != GoalKind::wait) require_body();

  // Only a teach can make places and ways.
  const bool may_become_valid = queue_.holds(GoalKind::teach);
  if (goal.kind == GoalKind::repeat && may_become_valid) {
    if (goal.route.empty()) map::require_sound(map::steps_of(access_.graph(), goal), goal.laps);
  } else if (goal.kind == GoalKind::repeat) {
    const std::optional<Stance> start =
        queue_.is_empty() || goal.is_urgent ? stance() : std::nullopt;
    foresight_.require_route(goal, start);
    if (!queue_.holds(GoalKind::charge) || foresight_.has_charger())
      foresight_.require_charge(goal, start);
  }
  if (goal.kind == GoalKind::charge && !may_become_valid && !foresight_.has_charger())
    throw InputError("no place is a charger; name one with \"charger\": true");
  if (clock_.is_set() && clock_.end_of(goal).value_or(INFINITY) <= clock_.now())
    throw InputError("its deadline has passed");
  queue_.push(std::move(job));
}

void MissionRunner::steer(const Goal& goal, double t) {
  require_body();
  if ((errand_ || calibration_) && queue_.jobs().front().goal.kind != GoalKind::wait &&
      !is_paused())
    throw InputError("pause or cancel the repeat before driving by hand");
  if (dispatch_ && !is_paused()) dispatch_->require_free();
  if (!std::isfinite(goal.speed.value_or(0) + goal.turn_rate))
    throw InputError("steering must be finite");
  hand_.wish({.speed = goal.speed.value_or(0), .turn_rate = goal.turn_rate}, t);
}

void MissionRunner::require_body() const {
  if (robot_.footprint.is_point()) throw InputError("driving needs a robot file with a footprint");
}

void MissionRunner::direct_teach(const Goal& goal) {
  if (!teach_) throw InputError("no teach is under way");
  if (goal.kind == GoalKind::merge)
    return goal.calls_off ? teach_->call_off_merge() : teach_->seek_merge(goal.targets);
  if (goal.kind == GoalKind::discard) {
    std::exchange(teach_, nullptr)->discard();
    fail("the teach has been discarded");
    idle_ = no_goal();
    return;
  }
  const std::optional<std::string> failure =
      goal.kind == GoalKind::confirm ? teach_->confirm_merge() : teach_->finish();
  teach_.reset();
  if (failure) return fail(*failure);
  queue_.finish_first();
}

void MissionRunner::cancel(std::uint32_t id) {
  // An operator who calls off a charge gets some time to do something else, s.
  constexpr double kRespite = 600;
  const bool was_to_charge = queue_.holds(GoalKind::charge);
  if (id == 0 || queue_.is_active(id)) {
    abandon_work();
    idle_ = no_goal();
  }
  queue_.cancel(id);
  if (dispatch_ && id == 0) dispatch_->call_off("the operator has cancelled the order");
  if (was_to_charge && !queue_.holds(GoalKind::charge)) next_battery_check_ += kRespite;
}

void MissionRunner::take_hint(const Goal& goal) {
  if (teach_ && teach_->has_begun()) throw InputError("a teach is under way");
  hint_.begin(goal, site_.get(), queue_);
}

Map& MissionRunner::map_to_change() {
  Map& map = access_.writable();
  if (!access_.write_fault().empty())
    throw InputError("the map cannot be saved: " + access_.write_fault());
  has_edited_ = true;
  return map;
}

std::optional<Stance> MissionRunner::stance() {
  if (!site_ || teach_ || !access_.graph().has_ways() || !site_->tracking().is_placed())
    return std::nullopt;
  return site_->whereabouts().stance;
}

std::string MissionRunner::edit(Goal goal) {
  Map& map = map_to_change();
  const bool is_teaching = teach_ && teach_->has_begun();
  if (is_teaching && (goal.kind == GoalKind::remove || goal.kind == GoalKind::undo))
    throw InputError("a teach is under way");
  EditContext context{.clock = clock_.now()};
  if (goal.kind == GoalKind::name && (is_teaching || (site_ && site_->tracking().is_placed()))) {
    const auto [spot, T_spot_robot] = is_teaching ? teach_->foothold() : site_->foothold();
    context.spot = spot;
    context.T_spot_robot = T_spot_robot;
    // The way that is being taught is saved only now and then.
    if (is_teaching) teach_->save_path();
  }
  if (goal.kind == GoalKind::unroute) {
    for (const auto& [name, schedule] : agenda_->schedules) {
      if (map::is_same_name(schedule.goal.route, goal.name))
        throw InputError(
            fmt::format("the schedule {} drives that route; end it first", map::in_quotes(name)));
    }
  }
  goal.until = clock_.end_of(goal);
  goal.within.reset();
  std::string remark = apply_edit(map, goal, context);
  access_.save();
  if (goal.kind == GoalKind::rename) follow_rename(goal);
  stale_since_.reset();
  return remark;
}

void MissionRunner::follow_rename(const Goal& rename) {
  for (Job& job : queue_.jobs()) {
    for (Target& target : job.goal.targets) {
      if (map::is_same_name(target.place, rename.name)) target.place = rename.new_name;
    }
    map::rename_in(job.goal.steps, rename.name, rename.new_name);
    map::rename_in(job.steps, rename.name, rename.new_name);
  }
}

void MissionRunner::schedule(const Goal& goal) {
  require_body();
  if (goal.route.empty()) throw InputError("a schedule needs a route");
  foresight_.require_route(run_of(goal), std::nullopt);
  add_schedule(*agenda_, goal, options_.jobs);
}

void MissionRunner::grant(const Goal& goal, double t) {
  const std::string name = map::canonical(goal.gate.value_or(""));
  const auto has_it = [&name](const auto& change) { return change.second.gate == name; };
  if (name.empty()) throw InputError("a grant needs a gate");
  if (std::ranges::none_of(access_.graph().rules().changes(), has_it))
    throw InputError("the map has no gate called " + map::in_quotes(name));
  gates_.grant(name, t + options_.jobs.grant_time);
}

// It needs no errand, since the payload may finish while the mission is paused or restarting.
void MissionRunner::take_answer(const Goal& goal) {
  if (!goal.action.empty() && goal.action == last_answer_) return;
  if (dispatch_ && dispatch_->take_answer(goal.action, goal.fault.substr(0, kLongestKey))) return;
  const auto awaits_it = [&goal](const Job& job) {
    const std::optional<ActionRequest> action = Errand::awaited_action(job);
    return action && action->id == goal.action;
  };
  const auto job = std::ranges::find_if(queue_.jobs(), awaits_it);
  if (job == queue_.jobs().end())
    throw InputError("no action with the id " + map::in_quotes(goal.action) + " is awaited");
  last_answer_ = goal.action;
  try {
    Errand::end_action(*job, goal.fault.substr(0, kLongestKey), chronicle_);
  } catch (const InputError& error) {
    if (job == queue_.jobs().begin()) return fail(error.what());
    queue_.end(job->goal.id, GoalStage::failed, error.what());
  }
}

}  // namespace retrace::navigation
