#pragma once

#include "retrace/core/command.hpp"
#include "retrace/formats/notify.hpp"
#include "retrace/links/ros2/wire/clock.hpp"
#include "retrace/navigation/status.hpp"

namespace retrace::ros2 {

/// Tells the state of a drive, why it stands, and the health of its sensors, on /diagnostics and to
/// the user.
class Reporter {
 public:
  Reporter(Node& node, Clock& clock, const Options& options, const std::string& name,
           Notify notify);

  /// `latency` is from a scan's arrival to its command, s.
  void report(const Command& command, const Status& status, std::optional<double> latency);

 private:
  Clock& clock_;
  std::unique_ptr<Publisher> diagnostics_;
  std::string name_;
  Notify notify_;
  std::optional<DriveState> published_state_;
  std::vector<Health> published_health_;
  double published_at_ = -HUGE_VAL;
  double greatest_latency_ = 0;  ///< Since then
  std::string told_;
  double told_at_ = -HUGE_VAL;
};

}  // namespace retrace::ros2
