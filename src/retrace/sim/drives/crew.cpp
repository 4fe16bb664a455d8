#include "retrace/sim/drives/crew.hpp"

#include <algorithm>
#include <utility>

#include "retrace/navigation/mission_state.hpp"

namespace retrace::sim {

void Crew::add_goals(double t, std::vector<Goal>& goals) {
  if (resume_at_ && t >= *resume_at_) {
    goals.push_back({.kind = GoalKind::resume});
    resume_at_.reset();
  }
  if (!action_.empty() && t >= answer_at_)
    goals.push_back({.kind = GoalKind::answer, .action = action_});
  if (grant_at_ && t >= *grant_at_) {
    goals.push_back({.kind = GoalKind::grant, .gate = gate_});
    grant_at_.reset();
    ++tally_.gates;
  }
}

void Crew::watch(double t, const Status& status) {
  if (!status.mission) return;
  const MissionState& mission = *status.mission;
  if (!mission.gate || !mission.gate->is_waited_for) {
    grant_at_.reset();
  } else if (!grant_at_) {
    gate_ = mission.gate->name;
    grant_at_ = t + shift_.gate_time;
  }
  action_ = mission.action ? mission.action->id : "";
  // A payload knows an action by its id, and does it once however often it is asked.
  if (mission.action && std::ranges::count(tally_.actions, action_, &ShiftTally::Action::id) == 0) {
    tally_.actions.push_back({action_, mission.action->name, mission.action->place});
    answer_at_ = t + shift_.payload_time;
    if (std::ssize(tally_.actions) == shift_.kill_in_action) kill(t);
  }
  if (shift_.kill_at > 0 && t >= shift_.kill_at && !std::exchange(has_killed_by_time_, true))
    kill(t);
}

void Crew::kill(double t) {
  constexpr double kRestartTime = 3;
  constexpr double kOperatorComesAfter = 5;
  ++tally_.restarts;
  down_until_ = t + kRestartTime;
  resume_at_ = down_until_ + kOperatorComesAfter;
  action_.clear();
  grant_at_.reset();
}

}  // namespace retrace::sim
