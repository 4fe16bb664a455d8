#include "retrace/formats/bags/motion_stream.hpp"

namespace retrace::formats {

void MotionStream::advance_to(double t, double log_time) {
  using History = ros::MotionHistory;
  // After a clock jumps, stamps no longer tell who is ahead, but the times of recording still do.
  while (!history_.reaches(t) || last_log_time_ < log_time - History::kLongestGap) {
    if (last_log_time_ > log_time + History::kKeptSeconds / 2) return;
    const std::optional<BagMessage> message = cursor_.next();
    if (!message) return;
    std::optional<ros::MotionSample> sample;
    try {
      sample = decode_(*message);
    } catch (const InputError&) {
      continue;  // The neighbouring samples bridge it
    }
    if (!sample) continue;
    last_log_time_ = message->log_time;
    history_.add(*sample, t);
  }
}

}  // namespace retrace::formats
