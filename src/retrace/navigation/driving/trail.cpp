#include "retrace/navigation/driving/trail.hpp"

#include <algorithm>

namespace retrace::navigation {
namespace {

constexpr double kTrailSpacing = 0.05;
constexpr std::ptrdiff_t kTrailPoses = 400;
constexpr Widths kTrailWidths{.left = 0.3, .right = 0.3};

}  // namespace

void Trail::record(const Pose2& pose) {
  if (!poses_.empty() && distance(poses_.back().position, pose.position) < kTrailSpacing) return;
  if (std::ssize(poses_) >= 2 * kTrailPoses)
    poses_.erase(poses_.begin(), poses_.end() - kTrailPoses);
  poses_.push_back(pose);
}

void Trail::rewind_to(const Pose2& pose) {
  const auto gap = [&](std::size_t from_end) {
    return distance(poses_[poses_.size() - from_end].position, pose.position);
  };
  while (poses_.size() >= 2 && gap(2) < gap(1)) poses_.pop_back();
  if (!poses_.empty()) poses_.pop_back();
}

Path Trail::way_back(const Pose2& pose, Motion motion, double length) const {
  Path path{{.pose = pose, .route_yaw = pose.yaw, .corridor = kTrailWidths, .motion = motion}};
  const auto extend = [&](const Pose2& to) {
    PathPoint point = path.back();
    point.p += distance(point.pose.position, to.position);
    point.pose = lerp(point.pose, to, 1);
    point.route_yaw = point.pose.yaw;
    path.push_back(point);
  };
  for (auto earlier = poses_.rbegin(); earlier != poses_.rend() && path.back().p < length;
       ++earlier) {
    const double ahead = sign_of(motion) * between(path.back().pose, *earlier).position.x;
    if (ahead > kTrailSpacing / 2) extend(*earlier);
  }
  while (path.back().p < length) extend(path.back().pose * arc(sign_of(motion) * kTrailSpacing, 0));
  return path;
}

}  // namespace retrace::navigation
