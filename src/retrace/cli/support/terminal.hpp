#pragma once

#include <chrono>
#include <string>

// What goes to standard error.

namespace retrace::cli {

/// Prints one line, above any progress bar. It serves as the readers' `Notify`.
void tell_user(const std::string& line);

/// Shows itself only on a terminal, and only once the work has taken long enough to notice.
class ProgressBar {
 public:
  explicit ProgressBar(std::string label);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  /// `share` runs from 0 to 1.
  void show(double share);

 private:
  using Clock = std::chrono::steady_clock;

  std::string label_;
  bool drawn_ = false;
  Clock::time_point began_ = Clock::now();
  Clock::time_point due_;
};

}  // namespace retrace::cli
