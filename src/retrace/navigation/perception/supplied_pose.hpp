#pragma once

#include "retrace/navigation/behaviour.hpp"

namespace retrace::navigation {

/// The pose of a drive that does not localize. Poses often come less often than odometry, which
/// then bridges the gap for up to `timeout` seconds.
class SuppliedPose {
 public:
  explicit SuppliedPose(double timeout) : timeout_(timeout) {}

  /// Sets `status.estimate`. Where there is no pose it also clears the guidance.
  std::optional<Pose2> update(const Observation& observation, double t, Status& status) {
    std::optional<Pose2> pose = observation.pose;
    if (pose) {
      last_fix_ = t;
      T_world_odom_.reset();
      if (observation.odom) T_world_odom_ = *pose * observation.odom->inverse();
    } else if (T_world_odom_ && observation.odom && last_fix_ && t - *last_fix_ < timeout_) {
      pose = *T_world_odom_ * *observation.odom;
    } else {
      status = {.estimate = {.state = last_fix_ ? Localization::lost : Localization::localizing}};
      return std::nullopt;
    }
    status.estimate = {
        .state = observation.pose ? Localization::localized : Localization::dead_reckoning,
        .T_map_robot = Pose3::from_planar(*pose)};
    return pose;
  }

  /// The answer while there is no pose.
  Command stop() const {
    return last_fix_ ? halt(DriveState::lost, "the input no longer has a pose")
                     : halt(DriveState::localizing, "the input has had no pose yet");
  }

 private:
  double timeout_;
  std::optional<double> last_fix_;
  std::optional<Pose2> T_world_odom_;
};

}  // namespace retrace::navigation
