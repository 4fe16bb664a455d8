#pragma once

#include <algorithm>
#include <cmath>
#include <ctime>
#include <vector>

namespace retrace::bench {

template <clockid_t kClock>
class StopwatchOn {
 public:
  double milliseconds() const { return now() - start_; }

 private:
  static double now() {
    timespec time{};
    clock_gettime(kClock, &time);
    return 1e3 * static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_nsec);
  }

  double start_ = now();
};

/// The processor time of this thread, which other programs disturb less than the wall clock.
using Stopwatch = StopwatchOn<CLOCK_THREAD_CPUTIME_ID>;
using WallStopwatch = StopwatchOn<CLOCK_MONOTONIC>;

inline double quantile(std::vector<double> values, double share) {
  if (values.empty()) return NAN;
  std::sort(values.begin(), values.end());
  return values[static_cast<std::size_t>(
      std::lround(share * static_cast<double>(values.size() - 1)))];
}

inline double median(std::vector<double> values) { return quantile(std::move(values), 0.5); }

inline double mean(const std::vector<double>& values) {
  double sum = 0;
  for (const double value : values) sum += value;
  return sum / static_cast<double>(values.size());
}

}  // namespace retrace::bench
