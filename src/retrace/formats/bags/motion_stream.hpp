#pragma once

#include <functional>

#include "retrace/formats/bags/bag.hpp"
#include "retrace/formats/ros/motion.hpp"

namespace retrace::formats {

/// Follows one topic beside the scans, with its own pass through the bag, so that pairing depends
/// on the stamps and not on the order in which the messages were written.
class MotionStream {
 public:
  using Decode = std::function<std::optional<ros::MotionSample>(const BagMessage&)>;

  MotionStream(BagCursor cursor, Decode decode)
      : cursor_(std::move(cursor)), decode_(std::move(decode)) {}

  /// Reads as far as a scan that is stamped `t` and was recorded at `log_time`.
  void advance_to(double t, double log_time);

  const ros::MotionHistory& history() const { return history_; }

 private:
  BagCursor cursor_;
  Decode decode_;
  ros::MotionHistory history_;
  double last_log_time_ = -HUGE_VAL;
};

}  // namespace retrace::formats
