#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace retrace::navigation {

/// Less progress than this is noise, in metres or radians.
inline constexpr double kRealProgress = 0.05;

/// Tells a robot that is getting on from one that hesitates or is stuck.
class Headway {
 public:
  /// The robot's `delay` does not count against it.
  void observe(double t, double progress, double delay) {
    delay_ = delay;
    t_ = t;
    progress_ = progress;
    if (std::abs(progress - noted_progress_) > kRealProgress) renew();
  }
  /// The robot gets its time afresh, from this progress on.
  void renew(double t, double progress) {
    t_ = t;
    progress_ = progress;
    renew();
  }
  void renew() {
    noted_progress_ = progress_;
    noted_time_ = t_;
  }
  double time_without_progress() const { return std::max(t_ - noted_time_ - delay_, 0.0); }

  /// Call it at each step in which the plan leads on.
  void note_open_way() {
    constexpr double kRealWait = 1.5;
    constexpr double kHesitation = 1.2;
    // After a real wait, and not a flicker of the plan, the robot gets its time to set off.
    if (t_ - std::exchange(last_open_, t_) > kRealWait) renew();
    if (time_without_progress() > kHesitation) note_wedge();
  }

  /// Hugging the route has led into trouble here, and would again.
  void note_wedge() {
    constexpr double kPastWedge = 1.5;
    wedged_until_ = progress_ + kPastWedge;
  }
  void forget_wedge() { wedged_until_.reset(); }
  bool is_wedged() const { return wedged_until_ && progress_ < *wedged_until_; }

 private:
  double t_ = 0;
  double progress_ = 0;
  double delay_ = 0;
  double noted_progress_ = 0;
  double noted_time_ = 0;
  double last_open_ = 0;
  std::optional<double> wedged_until_;
};

}  // namespace retrace::navigation
