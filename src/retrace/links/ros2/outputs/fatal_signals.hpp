#pragma once

namespace retrace::ros2 {

/// While it lives, a crash or Ctrl-Z is put off for a moment, in which another thread can stop the
/// robot. Only one may live at a time.
class FatalSignals {
 public:
  FatalSignals();
  FatalSignals(const FatalSignals&) = delete;
  FatalSignals& operator=(const FatalSignals&) = delete;
  ~FatalSignals();

  static bool is_pending();
};

}  // namespace retrace::ros2
