#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

namespace retrace {

/// Turns the stamps of observations into a time that neither runs backwards nor leaps.
class SteadyClock {
 public:
  struct Reading {
    double elapsed = 0;          ///< Since the last reading; zero for a late message
    std::optional<double> jump;  ///< By how much the stamps jumped, where they did
  };

  Reading read(double stamp) {
    constexpr double kLongestGap = 1;  // Real logs are out of order by almost this much
    const double gap = stamp - latest_stamp_.value_or(stamp);
    if (std::abs(gap) > kLongestGap) {
      latest_stamp_ = stamp;
      now_ += period_;
      return {.elapsed = period_, .jump = gap};
    }
    latest_stamp_ = std::max(stamp, latest_stamp_.value_or(stamp));
    if (gap <= 0) return {};
    now_ += gap;
    // One dropped message says little about the next gap.
    period_ = has_period_ ? period_ + 0.2 * (std::min(gap, 1.5 * period_) - period_) : gap;
    has_period_ = true;
    return {.elapsed = gap};
  }

  double now() const { return now_; }
  /// The usual time between observations.
  double period() const { return std::max(period_, 0.005); }

 private:
  std::optional<double> latest_stamp_;
  double now_ = 0;
  double period_ = 0.1;
  bool has_period_ = false;
};

}  // namespace retrace
