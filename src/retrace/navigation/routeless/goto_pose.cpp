#include "retrace/navigation/routeless/goto_pose.hpp"

namespace retrace::navigation {

std::optional<Pose2> GotoPose::update(const Observation& observation, const Tick& tick,
                                      Status& status) {
  if (observation.pose) own_.reset();
  if (own_) own_->follow(observation, tick, status);
  began_at_ = began_at_.value_or(tick.t);
  const std::optional<Pose3>& own = status.estimate.T_map_robot;
  is_own_ = own_ && own && tick.t - *began_at_ >= wait_;
  if (!is_own_ || !own) return supplied_.update(observation, tick.t, status);

  // With nothing in view and no wheels, the pose is mere extrapolation.
  const bool is_measured =
      observation.odom || observation.velocity || status.estimate.state == Localization::localized;
  const Pose2 pose = own->planar();
  unchecked_way_ = is_measured ? 0 : unchecked_way_ + distance(pose.position, last_.position);
  last_ = pose;
  if (unchecked_way_ < 1) return pose;
  status = {.estimate = {.state = Localization::lost}};
  return std::nullopt;
}

Command GotoPose::stop() const {
  if (!is_own_) return supplied_.stop();
  return halt(DriveState::lost,
              "the input has no pose and no wheel odometry, and the scene does not fix the motion");
}

}  // namespace retrace::navigation
