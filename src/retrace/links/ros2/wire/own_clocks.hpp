#pragma once

#include <vector>

namespace retrace::ros2 {

/// The clocks of sensors that count from their own start, or were never set. Each is tied to the
/// host's by the message that arrived soonest after its stamp. Topics that share one keep their
/// order, as a lidar and its IMU must.
class OwnClocks {
 public:
  /// Stamps that are nearer to each other than `least_gap` seconds are on one clock.
  explicit OwnClocks(double least_gap) : least_gap_(least_gap) {}

  /// `arrival` is by the host's clock.
  void hear(double stamp, double arrival);
  /// Unchanged, unless it is on a clock that has been seen to keep time.
  double on_host(double stamp, double arrival) const;

 private:
  struct Own {
    double behind = 0;
    double heard_at = 0;
    double first_behind = 0;
    double first_heard_at = 0;
    bool is_trusted = false;
  };

  double least_gap_;
  std::vector<Own> clocks_;
};

}  // namespace retrace::ros2
