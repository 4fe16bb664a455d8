#pragma once

#include "retrace/links/ros2/tools/played_robot.hpp"
#include "retrace/links/ros2/wire/clock.hpp"
#include "retrace/links/stop_signals.hpp"

namespace retrace::ros2 {

struct RehearsalOptions {
  double period = 0.1;
  /// Time goes on as soon as the navigator has answered, and not before. It needs simulated time.
  bool is_lockstep = false;
  /// The base stops once commands have been missing for this long; with 0 it never does.
  double base_timeout = 0.5;
};

/// Keeps time for a simulated robot on the wire.
class Rehearsal {
 public:
  Rehearsal(Node& node, const Options& options, const RehearsalOptions& rehearsal,
            const Robot& robot, bool has_cloud, const Notify& notify);

  /// Publishes the observation, stamped with the time on the wire, and lets one period pass.
  /// Returns what the base does in that period, with the navigator's state.
  Command play(Observation observation);

  /// Whether a navigator has answered a scan, or anybody has told the base to move.
  bool is_attended() const { return is_attended_; }
  bool is_interrupted() const { return signals_.received(); }

 private:
  bool is_answered() const;
  void take_command(double t);

  links::StopSignals signals_;
  RehearsalOptions options_;
  bool is_simulated_;
  Clock wall_;
  PlayedRobot robot_;
  double t_ = 0;
  double period_began_ = steady_seconds();
  Command command_;
  double commanded_at_ = 0;
  bool is_attended_ = false;
  bool is_in_step_ = false;
};

}  // namespace retrace::ros2
