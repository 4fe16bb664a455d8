#pragma once

#include "retrace/navigation/agenda.hpp"
#include "retrace/navigation/mission/chronicle.hpp"

namespace retrace::navigation {

/// The goals that wait their turn, and what became of the last ones. What it is given must outlive
/// it. A job stays where it is in memory until it ends.
class GoalQueue {
 public:
  GoalQueue(Agenda& agenda, Chronicle& chronicle)
      : agenda_(agenda), jobs_(agenda.queue), chronicle_(chronicle) {}

  /// Gives a goal with no id the next free one.
  Goal numbered(Goal goal);
  /// The id of an earlier goal with the same key, if there was one.
  std::optional<std::uint32_t> twin_of(const Goal& goal) const;
  void keep_key(const Goal& goal);

  /// An urgent job goes behind the active one, and those that are as urgent. Throws InputError
  /// where the queue is full, or has a goal of that id.
  void push(Job job);
  /// The first job, which becomes active; null for none.
  Job* activate();
  std::list<Job>& jobs() { return jobs_; }
  bool is_empty() const { return jobs_.empty(); }
  bool is_active(std::uint32_t id) const { return has_active_ && jobs_.front().goal.id == id; }
  bool holds(GoalKind kind) const;
  /// Whether the next job is more urgent than the active one.
  bool is_outranked() const;
  /// Puts the active job behind those that are.
  void suspend_first();

  void finish_first(std::string remark = "", std::optional<Pose2> residual = std::nullopt);
  /// The goals behind it assumed that it would be met, so they are cancelled; but an urgent goal
  /// has nothing to do with the others.
  void fail_first(const std::string& reason);
  /// Ends one job alone.
  void end(std::uint32_t id, GoalStage stage, std::string reason);
  /// Every goal for 0. Throws InputError for an id that is not in the queue.
  void cancel(std::uint32_t id);
  /// For a goal that never entered the queue.
  void note(GoalReport report);

  void describe(MissionState& state) const;

 private:
  void end(std::list<Job>::iterator job, GoalReport report);

  Agenda& agenda_;
  std::list<Job>& jobs_;
  Chronicle& chronicle_;
  bool has_active_ = false;
};

}  // namespace retrace::navigation
