#pragma once

#include <deque>
#include <memory>

#include "retrace/control/vehicle.hpp"
#include "retrace/core/machine.hpp"
#include "retrace/core/observation.hpp"

namespace retrace {

/// The robot at the moment when a command that is sent now will begin to act.
struct Outlook {
  Pose2 T_now_then;
  Actuators actuators;
};

/// Estimates what the actuators are doing from the commands that they were sent. The wheels'
/// velocity, where there is one, corrects it; a steering angle is never measured. Actuators are in
/// the units of the commands, before any gain.
class ActuatorModel {
 public:
  explicit ActuatorModel(const Robot& robot);

  /// In place of the robot file's values.
  void set_response(const DriveResponse& response) { response_ = response; }

  void send(const Command& command);
  void advance(double seconds);
  void correct(const Velocity& measured);

  Actuators state() const { return state_; }
  /// Runs on through the commands that are on their way. A controller starts from there.
  Outlook outlook() const;

 private:
  struct Sent {
    double t = 0;
    Actuators target;
  };

  /// Calls `visit(before, after, seconds)` for each short piece of the time.
  template <typename Visit>
  Actuators run(double seconds, const Visit& visit) const;

  std::unique_ptr<Vehicle> vehicle_;
  double accel_;
  bool measures_turn_;
  DriveResponse response_;
  double t_ = 0;
  std::deque<Sent> sent_{{.t = -1e9}};
  Actuators state_;
};

/// The response that the robot file states.
DriveResponse stated_response(const Robot& robot);

/// How far ahead of an actuator its command must be, in seconds of the wanted rate of change, for a
/// first-order lag to achieve that rate over one period.
double lead_time(double lag, double period);

}  // namespace retrace
