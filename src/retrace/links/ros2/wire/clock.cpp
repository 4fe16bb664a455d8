#include "retrace/links/ros2/wire/clock.hpp"

#include <chrono>

#include "retrace/formats/ros/decode.hpp"

namespace retrace::ros2 {
namespace {

template <typename SystemClock>
double seconds_on() {
  return std::chrono::duration<double>(SystemClock::now().time_since_epoch()).count();
}

}  // namespace

double steady_seconds() { return seconds_on<std::chrono::steady_clock>(); }

Clock::Clock(Node& node, const Options& options)
    : own_clocks_(options.scan_age > 0 ? std::max(options.own_clock, options.scan_age) : INFINITY) {
  if (options.sim_time) ticks_ = node.subscribe("/clock", ros::kClock, {Delivery::best_effort});
}

double Clock::stamp() {
  if (!ticks_) return seconds_on<std::chrono::system_clock>();
  const std::lock_guard lock(mutex_);
  for (const Message& message : ticks_->take()) {
    try {
      simulated_ = ros::decode_clock(message.wire());
    } catch (const InputError&) {
      continue;  // The next tick follows soon
    }
  }
  return simulated_;
}

double Clock::stamp_of(const ros::Header& header, const Message& message) {
  if (header.stamp == 0) return stamp();
  const double arrival = stamp_at(message);
  const std::lock_guard lock(mutex_);
  own_clocks_.hear(header.stamp, arrival);
  return own_clocks_.on_host(header.stamp, arrival);
}

double Clock::borrowed_stamp(double stamp) {
  const double now = this->stamp();
  const std::lock_guard lock(mutex_);
  return own_clocks_.on_host(stamp, now);
}

double Clock::since(double then) {
  const double elapsed = timer() - then;
  return elapsed >= 0 ? elapsed : INFINITY;
}

}  // namespace retrace::ros2
