#pragma once

#include <mutex>

#include "retrace/formats/ros/messages.hpp"
#include "retrace/links/ros2/wire/node.hpp"

namespace retrace::ros2 {

/// From some fixed moment; never set or paused.
double steady_seconds();

/// The system's time, or a simulator's from /clock. Any thread may ask it.
class Clock {
 public:
  Clock(Node& node, bool is_simulated);

  /// For stamps. A simulated clock reads zero until it is first heard.
  double stamp();
  /// Some drivers leave their stamps at zero.
  double stamp_of(const ros::Header& header) { return header.stamp != 0 ? header.stamp : stamp(); }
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
};

}  // namespace retrace::ros2
