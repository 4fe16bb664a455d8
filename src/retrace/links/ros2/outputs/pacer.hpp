#pragma once

#include <thread>

#include "retrace/core/command.hpp"
#include "retrace/links/ros2/inputs/switches.hpp"
#include "retrace/links/ros2/outputs/fatal_signals.hpp"
#include "retrace/links/ros2/wire/clock.hpp"

namespace retrace::ros2 {

/// Sends the base its command at a steady rate, from a thread that no step can hold up. That
/// thread is also the watchdog: it sends zero once the command is too old, a switch forbids
/// motion, or the process is crashing. Its last message is always zero.
class Pacer {
 public:
  /// A command lasts for `lifetime` seconds. Nothing is sent before the first.
  Pacer(Node& node, Clock& clock, Switches& switches, const Options& options,
        const std::string& topic, double lifetime);
  Pacer(const Pacer&) = delete;
  Pacer& operator=(const Pacer&) = delete;
  ~Pacer();

  /// Sends it at once. Its life began at `born` on the clock's timer.
  void drive(const Command& command, double born, const std::string& frame);
  /// Sends zero at once, unless the base is being left to others.
  void stop();
  /// Stops the robot if it was being driven, and then leaves the base to a joystick.
  void release();

  bool has_listeners() const { return publisher_->has_listeners(); }

 private:
  void keep_pace(const std::stop_token& ending);
  void send();

  Clock& clock_;
  Switches& switches_;
  CommandType type_;
  double period_;
  double lifetime_;
  std::unique_ptr<Publisher> publisher_;
  std::unique_ptr<Waiter> waiter_;
  FatalSignals fatal_signals_;

  std::mutex mutex_;
  Command command_;
  std::string frame_;
  double born_ = 0;
  // These are by `steady_seconds`.
  double sent_at_ = 0;
  double silent_from_ = 0;
  bool is_moving_ = false;  ///< By the last message

  std::jthread thread_;
};

}  // namespace retrace::ros2
