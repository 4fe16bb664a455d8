#pragma once

#include <deque>
#include <functional>

#include "retrace/formats/bags/bag.hpp"

namespace retrace {

/// One message of odometry, or of a gyro.
struct MotionSample {
  double t = 0;
  Pose2 pose;
  Velocity velocity;
  Vec3 turn_rates;
};

/// Follows one topic beside the scans, with its own pass through the bag, so that pairing depends
/// on the stamps and not on the order in which the messages were written.
class MotionStream {
 public:
  using Decode = std::function<std::optional<MotionSample>(const BagMessage&)>;

  MotionStream(BagCursor cursor, Decode decode)
      : cursor_(std::move(cursor)), decode_(std::move(decode)) {}

  /// Reads as far as a scan that is stamped `t` and was recorded at `log_time`.
  void advance_to(double t, double log_time);

  /// Interpolated; nothing where no sample is near.
  std::optional<MotionSample> at(double t) const;
  /// The mean over the time before `t`.
  std::optional<Vec3> mean_turn_rates(double t, double duration) const;

 private:
  BagCursor cursor_;
  Decode decode_;
  std::deque<MotionSample> recent_;  ///< By rising time
  double last_log_time_ = -INFINITY;
};

}  // namespace retrace
