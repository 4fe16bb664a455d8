#include <fmt/format.h>

#include <cmath>

#include "retrace/core/error.hpp"
#include "retrace/map/places.hpp"
#include "retrace/navigation/mission/runner.hpp"

namespace retrace::navigation {
namespace {

constexpr double kLongestWait = 1e7;

}  // namespace

void MissionRunner::take(const Goal& goal, double t) {
  try {
    obey(goal, t);
  } catch (const InputError& error) {
    queue_.note({goal, GoalStage::failed, error.what()});
  }
}

void MissionRunner::obey(const Goal& goal, double t) {
  switch (goal.kind) {
    case GoalKind::teach:
    case GoalKind::repeat:
    case GoalKind::wait:
      return enqueue(goal);
    case GoalKind::steer:
      return steer(goal, t);
    case GoalKind::finish:
    case GoalKind::merge:
    case GoalKind::confirm:
      direct_teach(goal);
      break;
    case GoalKind::pause:
    case GoalKind::resume:
      is_paused_ = goal.kind == GoalKind::pause;
      hand_.release();
      break;
    case GoalKind::cancel:
      cancel(goal.cancels);
      break;
    case GoalKind::here:
      return take_hint(goal);
    case GoalKind::name:
    case GoalKind::unname:
    case GoalKind::paint:
      label(goal);
      break;
  }
  queue_.note({goal, GoalStage::done});
}

void MissionRunner::enqueue(const Goal& goal) {
  if (goal.kind == GoalKind::teach) graph_to_change();
  if (goal.kind == GoalKind::wait && !(goal.seconds >= 0 && goal.seconds <= kLongestWait)) {
    throw InputError(
        fmt::format("seconds is {}; it must be from 0 to {}", goal.seconds, kLongestWait));
  }
  if (goal.kind == GoalKind::repeat) require_body();
  queue_.push(goal);
}

void MissionRunner::steer(const Goal& goal, double t) {
  require_body();
  if (repeat_ && !is_paused_) {
    throw InputError("pause or cancel the repeat before driving by hand");
  }
  if (!std::isfinite(goal.speed.value_or(0) + goal.turn_rate))
    throw InputError("steering must be finite");
  hand_.wish({.speed = goal.speed.value_or(0), .turn_rate = goal.turn_rate}, t);
}

void MissionRunner::require_body() const {
  if (robot_.footprint.is_point()) throw InputError("driving needs a robot file with a footprint");
}

void MissionRunner::direct_teach(const Goal& goal) {
  if (!teach_) throw InputError("no teach is under way");
  if (goal.kind == GoalKind::merge) return teach_->seek_merge(goal.targets);
  std::optional<std::string> failure;
  if (goal.kind == GoalKind::confirm) {
    teach_->confirm_merge();
  } else {
    failure = teach_->finish();
  }
  teach_.reset();
  if (failure) return fail(*failure);
  conclude(halt(DriveState::teaching, ""));
}

void MissionRunner::cancel(std::uint32_t id) {
  const bool ends_work = id == 0 || queue_.is_active(id);
  queue_.cancel(id);
  if (!ends_work) return;
  abandon_work();
  idle_ = no_goal();
}

void MissionRunner::take_hint(const Goal& goal) {
  if (teach_ && teach_->has_begun()) throw InputError("a teach is under way");
  hint_.begin(goal, site_.get(), queue_);
}

PoseGraph& MissionRunner::graph_to_change() {
  Map& map = access_.writable();
  if (!access_.write_fault().empty()) {
    throw InputError("the map cannot be saved: " + access_.write_fault());
  }
  has_edited_ = true;
  return map.graph();
}

void MissionRunner::label(const Goal& goal) {
  PoseGraph& graph = graph_to_change();
  if (goal.kind == GoalKind::paint) {
    map::paint_ways(graph, goal);
  } else if (goal.kind == GoalKind::unname) {
    map::unname_place(graph, goal.name);
  } else if (!goal.targets.empty()) {
    map::name_place(graph, goal.name, map::spot_of(graph, goal.targets.front()));
  } else {
    map::name_place(graph, goal.name, spot_of_robot());
  }
  access_.save();
}

Spot MissionRunner::spot_of_robot() {
  if (teach_ && teach_->has_begun()) return teach_->spot();
  if (!site_ || !site_->tracking().is_placed()) {
    throw InputError("the robot has not been found on the map");
  }
  return site_->whereabouts().stance.spot;
}

}  // namespace retrace::navigation
