#pragma once

#include <optional>

#include "retrace/control/learning/dead_band.hpp"
#include "retrace/control/learning/timing.hpp"
#include "retrace/core/pose3.hpp"
#include "retrace/estimation/drift_filter.hpp"

namespace retrace::control {

/// Learns how the robot answers its commands, while it drives. The wheels tell the timing and the
/// dead band, and the robot's pose the gains. Every estimate is bounded.
class ResponseLearner {
 public:
  /// `known` is from earlier drives.
  ResponseLearner(const Robot& robot, const std::optional<DriveResponse>& known);

  /// The command holds until the next.
  void send(const Command& command) { target_ = vehicle_->target_of(command); }
  /// For one that was sent at `t`, between two steps.
  void send(const Command& command, double t) {
    timing_.advance(t, target_);
    send(command);
  }
  /// Call it first at each step. Unless `is_in_command`, someone else may have moved the robot.
  void observe_wheels(double t, const Observation& observation, bool is_in_command);
  /// Then this, with the robot's pose in any fixed frame, if that is known.
  void observe_pose(const std::optional<Pose3>& pose);

  const DriveResponse& response() const { return response_; }
  /// The wheels' reading, in the units of the commands.
  Velocity as_commanded(Velocity wheels) const;
  /// The turn that the commands should have brought about in the last step, before any veer, rad.
  double expected_turn() const { return response_.turn_gain.value * commanded_.yaw; }

 private:
  void learn_dead_band(double t, Velocity wheels);
  void integrate_commands();
  void gather();

  std::unique_ptr<Vehicle> vehicle_;
  bool is_car_;
  double half_width_;
  TimingEstimator timing_;
  DeadBandEstimator dead_band_;
  DeadBandEstimator dead_turn_;
  estimation::DriftFilter<1> speed_;
  estimation::DriftFilter<2> turn_;
  DriveResponse response_;

  Actuators target_;
  double t_ = 0;
  double elapsed_ = 0;
  bool is_in_command_ = false;
  bool has_wheels_ = false;
  std::optional<Pose2> odom_;
  std::optional<Pose3> pose_;
  struct {
    double distance = 0;
    double yaw = 0;
  } commanded_;  ///< In the last step
};

}  // namespace retrace::control
