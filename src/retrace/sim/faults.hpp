#pragma once

#include <deque>
#include <vector>

#include "retrace/core/observation.hpp"

namespace retrace::sim {

struct Fault {
  enum class Kind {
    silent_lidar,   ///< No scans come
    blind_lidar,    ///< Scans come, with no returns
    odometry_jump,  ///< The odometry leaps `size` metres to the left, for good
    odometry_slip,  ///< The wheels report `size` times the true motion
    late_message,   ///< What was measured `size` seconds ago comes, with its old stamp
    clock_jump      ///< Every stamp from now on is `size` seconds later
  };

  Kind kind = Kind::silent_lidar;
  double at = 0;        ///< s after the start
  double duration = 1;  ///< s; the jumps have none
  double size = 1;

  bool is_active(double t) const { return t >= at && t < at + duration; }
};

/// Spoils a stream of healthy observations, whose stamps are the true times.
class FaultInjector {
 public:
  explicit FaultInjector(std::vector<Fault> faults) : faults_(std::move(faults)) {}

  Observation apply(Observation observation);

 private:
  void spoil_odometry(Observation& observation);
  Observation delay(Observation observation);

  std::vector<Fault> faults_;
  double t_previous_ = -1;
  std::optional<Pose2> healthy_odom_;
  Pose2 spoilt_odom_;
  std::deque<Observation> recent_;
};

}  // namespace retrace::sim
