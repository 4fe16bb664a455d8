#include "retrace/navigation/repeat/backtrack.hpp"

#include <algorithm>

namespace retrace::navigation {
namespace {

constexpr double kTrackSpacing = 0.05;
/// Regaining the map takes more than keeping it did, so the track goes on beyond the last match.
constexpr std::size_t kMatchedPoses = 100;
constexpr std::size_t kMostTrackPoses = 400;
constexpr double kBacktrackSpeed = 0.3;
constexpr double kBacktrackCorridor = 0.2;

}  // namespace

void Backtrack::follow(const Stride& stride, const Tracking& tracking) {
  T_odom_robot_ = T_odom_robot_ * stride.motion.mean.planar();
  if (driver_) return;
  // The track before a break in odometry may be of another place.
  if (stride.is_usable && !stride.is_matched) {
    track_.clear();
    unmatched_ = 0;
  }
  if (track_.empty() || distance(track_.back().position, T_odom_robot_.position) >= kTrackSpacing) {
    track_.push_back(T_odom_robot_);
    ++unmatched_;
  }
  if (tracking.is_matched() && tracking.is_placed()) unmatched_ = 0;
  while (track_.size() > std::min(unmatched_ + kMatchedPoses, kMostTrackPoses)) track_.pop_front();
}

bool Backtrack::begin(const Robot& robot, NavigationOptions options) {
  if (unmatched_ == 0 || track_.size() < 2 || robot.limits.reverse_speed <= 0) return false;
  std::vector<Waypoint> way(track_.size());
  std::transform(track_.rbegin(), track_.rend(), way.begin(),
                 [](const Pose2& pose) { return Waypoint{.pose = pose}; });
  options.speed = kBacktrackSpeed;
  options.corridor = kBacktrackCorridor;
  // The robot has just come this way, however narrow it is.
  options.margin = std::min(options.margin, 2 * options.safety.stop_gap + 0.02);
  options.recovery.attempts = 0;
  driver_ = std::make_unique<RouteDriver>(way, robot, options);
  driver_->resume_at(0);
  track_.clear();
  unmatched_ = 0;
  return true;
}

Command Backtrack::step(const Tick& tick, const std::optional<Sighting>& sighting) {
  Guidance unshown;
  Command command = driver_->step(tick, T_odom_robot_, sighting, unshown);
  if (command.state == DriveState::arrived) {
    end();
    return halt(DriveState::lost, "backing up has not found the map again");
  }
  if (command.reason.empty()) command.reason = "backing up to find the map again";
  return command;
}

}  // namespace retrace::navigation
