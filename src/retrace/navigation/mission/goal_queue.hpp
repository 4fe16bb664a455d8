#pragma once

#include "retrace/navigation/mission_state.hpp"

namespace retrace::navigation {

/// The goals that wait their turn, and what became of the last ones.
class GoalQueue {
 public:
  /// Gives a goal with no id the next free one.
  Goal numbered(Goal goal);
  /// Throws InputError where the queue is full, or has a goal of that id.
  void push(const Goal& goal);
  /// The first goal, which becomes active; null for none.
  const Goal* activate();
  bool is_empty() const { return queue_.empty(); }
  bool is_active(std::uint32_t id) const;

  void finish_first();
  /// The goals behind it assumed that it would be met, so they are cancelled.
  void fail_first(const std::string& reason);
  /// Every goal for 0. Throws InputError for an id that is not in the queue.
  void cancel(std::uint32_t id);
  /// For a goal that never entered the queue.
  void note(GoalReport report);

  void describe(MissionState& state) const;

 private:
  void end(std::size_t index, GoalStage stage, std::string reason = "");

  std::vector<GoalReport> queue_;
  std::vector<GoalReport> ended_;
  std::uint32_t last_id_ = 0;
};

}  // namespace retrace::navigation
