#include "retrace/navigation/mission/goal_queue.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "retrace/core/error.hpp"

namespace retrace::navigation {
namespace {

constexpr std::size_t kLongestQueue = 1000;
constexpr std::size_t kEndedGoalsKept = 10;
constexpr std::size_t kKeysKept = 1000;

auto has_id(std::uint32_t id) {
  return [id](const Job& job) { return job.goal.id == id; };
}

/// A robot with a flat battery does no job at all.
int rank_of(const Job& job) {
  return !job.goal.is_urgent ? 0 : job.goal.kind == GoalKind::charge ? 2 : 1;
}

auto first_below(int rank, std::list<Job>::iterator from, std::list<Job>::iterator end) {
  return std::find_if(from, end, [rank](const Job& job) { return rank_of(job) < rank; });
}

}  // namespace

Goal GoalQueue::numbered(Goal goal) {
  if (goal.id == 0) goal.id = agenda_.last_id + 1;
  agenda_.last_id = std::max(agenda_.last_id, goal.id);
  return goal;
}

std::optional<std::uint32_t> GoalQueue::twin_of(const Goal& goal) const {
  if (goal.key.empty()) return std::nullopt;
  for (const Job& job : jobs_) {
    if (job.goal.key == goal.key) return job.goal.id;
  }
  for (const auto& [key, id] : agenda_.keys) {
    if (key == goal.key) return id;
  }
  return std::nullopt;
}

void GoalQueue::keep_key(const Goal& goal) {
  if (goal.key.empty()) return;
  if (agenda_.keys.size() >= kKeysKept) agenda_.keys.pop_front();
  agenda_.keys.emplace_back(goal.key, goal.id);
}

void GoalQueue::push(Job job) {
  if (jobs_.size() >= kLongestQueue && rank_of(job) < 2)
    throw InputError(fmt::format("the queue is full, with {} goals", kLongestQueue));
  if (std::ranges::any_of(jobs_, has_id(job.goal.id)))
    throw InputError(fmt::format("goal {} is in the queue already", job.goal.id));
  const auto place =
      first_below(rank_of(job), std::next(jobs_.begin(), has_active_ ? 1 : 0), jobs_.end());
  jobs_.insert(place, std::move(job));
  ++agenda_.revision;
}

Job* GoalQueue::activate() {
  has_active_ = !jobs_.empty();
  return has_active_ ? &jobs_.front() : nullptr;
}

bool GoalQueue::holds(GoalKind kind) const {
  return std::ranges::any_of(jobs_, [kind](const Job& job) { return job.goal.kind == kind; });
}

bool GoalQueue::is_outranked() const {
  return has_active_ && jobs_.size() > 1 &&
         rank_of(*std::next(jobs_.begin())) > rank_of(jobs_.front());
}

void GoalQueue::suspend_first() {
  const Job& job = jobs_.front();
  const auto next = std::next(jobs_.begin());
  chronicle_.note(EventKind::goal, job.goal.id,
                  fmt::format("{}: suspended for goal {}", goal_in_words(job.goal), next->goal.id));
  jobs_.splice(first_below(rank_of(job) + 1, next, jobs_.end()), jobs_, jobs_.begin());
  has_active_ = false;
  ++agenda_.revision;
}

void GoalQueue::finish_first(std::string remark, std::optional<Pose2> residual) {
  end(jobs_.begin(), {.stage = GoalStage::done, .reason = std::move(remark), .residual = residual});
}

void GoalQueue::fail_first(const std::string& reason) {
  const Goal& first = jobs_.front().goal;
  const std::string cause = fmt::format("goal {} failed", first.id);
  // Those behind it end first, so that no number of them pushes the cause out of the list.
  for (auto job = std::next(jobs_.begin()); job != jobs_.end() && !first.is_urgent;) {
    const auto behind = job++;
    if (!behind->goal.is_urgent) end(behind, {.stage = GoalStage::cancelled, .reason = cause});
  }
  end(jobs_.begin(), {.stage = GoalStage::failed, .reason = reason});
}

void GoalQueue::end(std::uint32_t id, GoalStage stage, std::string reason) {
  const auto found = std::ranges::find_if(jobs_, has_id(id));
  if (found == jobs_.end()) throw InputError(fmt::format("goal {} is not in the queue", id));
  end(found, {.stage = stage, .reason = std::move(reason)});
}

void GoalQueue::cancel(std::uint32_t id) {
  while (id == 0 && !jobs_.empty()) end(jobs_.begin(), {.stage = GoalStage::cancelled});
  if (id != 0) end(id, GoalStage::cancelled, "");
}

void GoalQueue::note(GoalReport report) {
  chronicle_.note_end(report);
  if (report.goal.kind != GoalKind::steer) ++agenda_.revision;
  if (agenda_.ended.size() >= kEndedGoalsKept) agenda_.ended.erase(agenda_.ended.begin());
  agenda_.ended.push_back(std::move(report));
}

void GoalQueue::end(std::list<Job>::iterator job, GoalReport report) {
  report.goal = std::move(job->goal);
  note(std::move(report));
  if (job == jobs_.begin()) has_active_ = false;
  jobs_.erase(job);
}

void GoalQueue::describe(MissionState& state) const {
  for (const Job& job : jobs_) {
    const GoalStage waiting = job.has_begun ? GoalStage::suspended : GoalStage::queued;
    state.queue.push_back({job.goal, is_active(job.goal.id) ? GoalStage::active : waiting});
  }
  state.ended = agenda_.ended;
  state.last_id = agenda_.last_id;
}

}  // namespace retrace::navigation
