#include "retrace/navigation/mission/goal_queue.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "retrace/core/error.hpp"

namespace retrace::navigation {
namespace {

constexpr std::size_t kLongestQueue = 1000;
constexpr std::size_t kEndedGoalsKept = 10;

auto has_id(std::uint32_t id) {
  return [id](const GoalReport& report) { return report.goal.id == id; };
}

}  // namespace

Goal GoalQueue::numbered(Goal goal) {
  if (goal.id == 0) goal.id = last_id_ + 1;
  last_id_ = std::max(last_id_, goal.id);
  return goal;
}

void GoalQueue::push(const Goal& goal) {
  if (queue_.size() >= kLongestQueue) {
    throw InputError(fmt::format("the queue is full, with {} goals", kLongestQueue));
  }
  if (std::any_of(queue_.begin(), queue_.end(), has_id(goal.id))) {
    throw InputError(fmt::format("goal {} is in the queue already", goal.id));
  }
  queue_.push_back({.goal = goal});
}

const Goal* GoalQueue::activate() {
  if (queue_.empty()) return nullptr;
  queue_.front().stage = GoalStage::active;
  return &queue_.front().goal;
}

bool GoalQueue::is_active(std::uint32_t id) const {
  return !queue_.empty() && queue_.front().stage == GoalStage::active &&
         queue_.front().goal.id == id;
}

void GoalQueue::finish_first() { end(0, GoalStage::done); }

void GoalQueue::fail_first(const std::string& reason) {
  const std::string cause = fmt::format("goal {} failed", queue_.front().goal.id);
  // Those behind it end first, so that no number of them pushes the cause out of the list.
  while (queue_.size() > 1) end(1, GoalStage::cancelled, cause);
  end(0, GoalStage::failed, reason);
}

void GoalQueue::cancel(std::uint32_t id) {
  while (id == 0 && !queue_.empty()) end(0, GoalStage::cancelled);
  if (id == 0) return;
  const auto found = std::find_if(queue_.begin(), queue_.end(), has_id(id));
  if (found == queue_.end()) throw InputError(fmt::format("goal {} is not in the queue", id));
  end(static_cast<std::size_t>(found - queue_.begin()), GoalStage::cancelled);
}

void GoalQueue::note(GoalReport report) {
  if (ended_.size() == kEndedGoalsKept) ended_.erase(ended_.begin());
  ended_.push_back(std::move(report));
}

void GoalQueue::end(std::size_t index, GoalStage stage, std::string reason) {
  note({.goal = std::move(queue_[index].goal), .stage = stage, .reason = std::move(reason)});
  queue_.erase(queue_.begin() + static_cast<std::ptrdiff_t>(index));
}

void GoalQueue::describe(MissionState& state) const {
  state.queue = queue_;
  state.ended = ended_;
  state.last_id = last_id_;
}

}  // namespace retrace::navigation
