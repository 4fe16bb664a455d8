#pragma once

#include "retrace/navigation/perception/odometer.hpp"
#include "retrace/navigation/perception/supplied_pose.hpp"

namespace retrace::navigation {

/// The pose by which `goto` drives: the input's, or where that has none, one that is kept by
/// matching frames, from where the robot first stood.
class GotoPose {
 public:
  GotoPose(const Robot& robot, const NavigationOptions& options)
      : supplied_(options.safety.sensor_timeout),
        own_(std::make_unique<Odometer>(robot, options)),
        wait_(options.go_to.pose_wait) {}

  /// Sets `status.estimate`. Where there is no pose it also clears the guidance.
  std::optional<Pose2> update(const Observation& observation, const Tick& tick, Status& status);
  /// The answer while there is no pose.
  Command stop() const;
  bool is_own() const { return is_own_; }

 private:
  SuppliedPose supplied_;
  std::unique_ptr<Odometer> own_;  ///< Null once the input has had a pose
  double wait_;
  std::optional<double> began_at_;
  bool is_own_ = false;
  double unchecked_way_ = 0;  ///< On which nothing has measured the motion, m
  Pose2 last_;
};

}  // namespace retrace::navigation
