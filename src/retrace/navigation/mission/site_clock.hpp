#pragma once

#include "retrace/core/observation.hpp"

namespace retrace::navigation {

/// The clock of schedules, deadlines, closures and the history: Unix time where the observations
/// tell it, and otherwise their own `t`.
class SiteClock {
 public:
  void read(const Observation& observation) {
    if (observation.utc) offset_ = *observation.utc - observation.t;
    if (!observation.utc && observation.t >= kEarliestUnixTime) offset_ = 0;
    now_ = observation.t + offset_;
    is_set_ = true;
  }
  bool is_set() const { return is_set_; }
  double now() const { return now_; }

  /// A goal's `until` or `within`, by this clock.
  std::optional<double> end_of(const Goal& goal) const {
    if (goal.within) return now_ + *goal.within;
    if (goal.until && *goal.until < kEarliestUnixTime) return *goal.until + offset_;
    return goal.until;
  }

 private:
  double offset_ = 0;
  double now_ = 0;
  bool is_set_ = false;
};

}  // namespace retrace::navigation
