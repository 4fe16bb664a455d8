#pragma once

#include <deque>
#include <string>
#include <vector>

#include "retrace/core/observation.hpp"
#include "retrace/core/random.hpp"

namespace retrace::sim {

struct Fault {
  enum class Kind {
    silent_lidar,   ///< No scans come
    blind_lidar,    ///< Scans come, with no returns
    odometry_jump,  ///< The odometry leaps `size` metres to the left, for good
    odometry_slip,  ///< The wheels report `size` times the true motion
    late_message,   ///< What was measured `size` seconds ago comes, with its old stamp
    clock_jump,     ///< Every stamp from now on is `size` seconds later
    frozen_lidar,   ///< One frame comes again and again
    covered_lidar,  ///< The sector says nothing; in an image it is one grey
    speckle,        ///< A share `size` of the sector's beams fall short
    seam,           ///< Two beams at `bearing` read `size` metres
    stuck_clock,    ///< Stamps stand still
    frozen_wheels,  ///< The odometry repeats itself
    frozen_gyro,
    carried,  ///< The robot is put down `size` metres to its left, or as much further as gives room
  };

  Kind kind = Kind::silent_lidar;
  double at = 0;        ///< s after the start
  double duration = 1;  ///< s; the jumps have none
  double size = 1;
  std::string sensor;  ///< A further one's name; empty for the main one
  // The sector, in the sensor's frame.
  double bearing = 0;
  double width = 2 * kPi;

  bool is_active(double t) const { return t >= at && t < at + duration; }
  /// Weather is none.
  bool is_cause_to_stop() const {
    return kind != Kind::speckle && kind != Kind::seam && kind != Kind::frozen_gyro;
  }
};

/// Spoils a stream of healthy observations, whose stamps are the true times.
class FaultInjector {
 public:
  explicit FaultInjector(std::vector<Fault> faults, std::uint64_t seed = 1)
      : faults_(std::move(faults)), frozen_(faults_.size()), random_(seed) {}

  Observation apply(Observation observation);

 private:
  void spoil_odometry(Observation& observation);
  Observation delay(Observation observation);

  std::vector<Fault> faults_;
  std::vector<std::optional<Observation>> frozen_;  ///< For each fault, what it repeats
  Random random_;
  double t_previous_ = -1;
  std::optional<Pose2> healthy_odom_;
  Pose2 spoilt_odom_;
  std::deque<Observation> recent_;
};

}  // namespace retrace::sim
