#pragma once

#include <mutex>

#include "retrace/formats/ros/messages.hpp"
#include "retrace/links/ros2/wire/node.hpp"
#include "retrace/links/ros2/wire/own_clocks.hpp"

namespace retrace::ros2 {

/// From some fixed moment; never set or paused.
double steady_seconds();

/// The system's time, or a simulator's from /clock. Any thread may ask it.
class Clock {
 public:
  Clock(Node& node, const Options& options);

  /// For stamps. A simulated clock reads zero until it is first heard.
  double stamp();
  /// When a sensor's message that has just been taken was measured. Some drivers leave their stamps
  /// at zero, and some use the sensor's own clock, which is learned here.
  double stamp_of(const ros::Header& header, const Message& message);
  /// For stamps that only repeat a sensor's, and may be set ahead, as on tf.
  double borrowed_stamp(double stamp);
  /// The stamp at which a message came that has just been taken.
  double stamp_at(const Message& message) { return stamp() - (timer() - timer_at(message)); }
  /// For time-outs, which must not notice when the system's clock is set.
  double timer() { return ticks_ ? stamp() : steady_seconds(); }
  /// The timer when a message came that has just been taken.
  double timer_at(const Message& message) { return ticks_ ? stamp() : message.arrival; }
  /// The time since `timer` read `then`. A simulator that starts again counts as a long time.
  double since(double then);

 private:
  std::unique_ptr<Subscription> ticks_;
  std::mutex mutex_;
  double simulated_ = 0;
  OwnClocks own_clocks_;
};

}  // namespace retrace::ros2
