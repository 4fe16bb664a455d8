#include "retrace/route/track.hpp"

#include <algorithm>
#include <limits>

namespace retrace {

Track::Track(std::span<const PathPoint> path) : points_{path.front()}, s_{0} {
  points_.reserve(path.size());
  s_.reserve(path.size());
  for (std::size_t i = 1; i < path.size() && path[i].motion == path[1].motion; ++i) {
    const Pose2& a = path[i - 1].pose;
    const Pose2& b = path[i].pose;
    const double step =
        is_turn(path[i].motion) ? std::abs(b.yaw - a.yaw) : distance(a.position, b.position);
    s_.push_back(s_.back() + std::max(step, 1e-9));
    points_.push_back(path[i]);
  }
}

std::size_t Track::step_at(double s) const {
  return static_cast<std::size_t>(std::upper_bound(s_.begin() + 1, s_.end() - 1, s) - s_.begin());
}

PathPoint Track::at(double s) const {
  if (points_.size() == 1 || s >= length()) return end();
  const std::size_t i = step_at(s);
  return lerp(points_[i - 1], points_[i], std::max((s - s_[i - 1]) / (s_[i] - s_[i - 1]), 0.0));
}

double Track::overshoot(const Pose2& pose, const PathPoint& point) const {
  const Pose2 offset = between(point.pose, pose);
  return sign_of(motion()) * (is_turn(motion()) ? offset.yaw : offset.position.x);
}

double Track::project(const Pose2& pose, double from, double to) const {
  if (points_.size() == 1) return overshoot(pose, end());
  double nearest = 0;
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t i = step_at(from), last = step_at(to); i <= last; ++i) {
    const Pose2& a = points_[i - 1].pose;
    const Pose2& b = points_[i].pose;
    const double step = s_[i] - s_[i - 1];
    double share = 0;
    double gap = 0;
    if (is_turn(motion())) {
      const double ahead = sign_of(motion()) * wrap_angle(pose.yaw - a.yaw);
      share = std::clamp(ahead / step, 0.0, 1.0);
      gap = std::abs(ahead - share * step);
    } else {
      share = nearest_share(pose.position, a.position, b.position);
      const Vec2 away = pose.position - lerp(a.position, b.position, share);
      gap = dot(away, away);
    }
    if (gap < least) {
      least = gap;
      nearest = share >= 1 ? s_[i] : s_[i - 1] + share * step;
    }
  }
  if (nearest >= length()) return length() + std::max(overshoot(pose, end()), 0.0);
  if (nearest <= 0) return std::min(overshoot(pose, points_.front()), 0.0);
  return nearest;
}

}  // namespace retrace
