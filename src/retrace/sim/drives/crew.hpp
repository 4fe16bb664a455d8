#pragma once

#include <optional>
#include <string>
#include <vector>

#include "retrace/navigation/status.hpp"
#include "retrace/sim/models.hpp"
#include "retrace/sim/result.hpp"

namespace retrace::sim {

/// Those that a robot works with: a payload, the keeper of the gates, and an operator who resumes
/// it after a kill. They know only what its link would tell them.
class Crew {
 public:
  explicit Crew(const ShiftModel& shift) : shift_(shift) {}

  bool is_program_running(double t) const { return t >= down_until_; }
  void add_goals(double t, std::vector<Goal>& goals);
  /// After each step.
  void watch(double t, const Status& status);
  const ShiftTally& tally() const { return tally_; }

 private:
  void kill(double t);

  ShiftModel shift_;
  ShiftTally tally_;
  double down_until_ = 0;
  bool has_killed_by_time_ = false;
  std::optional<double> resume_at_;
  std::string action_;  ///< The id of the one that the robot awaits
  double answer_at_ = 0;
  std::string gate_;
  std::optional<double> grant_at_;
};

}  // namespace retrace::sim
