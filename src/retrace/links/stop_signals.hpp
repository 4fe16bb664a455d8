#pragma once

#include <array>
#include <csignal>

namespace retrace::links {

/// While it lives, SIGINT, SIGTERM and SIGHUP ask for a stop instead of ending the process, and
/// SIGPIPE is ignored. Only one may live at a time.
class StopSignals {
 public:
  StopSignals();
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals();

  bool received() const;
  /// Becomes readable with the first signal, whichever thread takes it.
  int descriptor() const { return pipe_[0]; }

 private:
  std::array<int, 2> pipe_{};
  std::array<struct sigaction, 4> previous_{};
};

}  // namespace retrace::links
