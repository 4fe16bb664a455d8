#include "retrace/route/frame.hpp"

#include <algorithm>
#include <limits>

namespace retrace {

PathPoint Frame::at(double p) const {
  PathPoint point = point_at(points_, p);
  if (p < start()) {
    point.pose.position = point.pose * Vec2{direction_ * (p - start()), 0};
    point.p = p;
    point.motion = driving();
  }
  return point;
}

Path Frame::slice(double from, double to) const {
  constexpr double kSpacing = 0.05;
  if (from >= start()) return retrace::slice(points_, from, to);

  const double joint = std::min(to, start());
  const int steps = static_cast<int>(std::ceil((joint - from) / kSpacing));
  Path path{at(from)};
  for (int i = 1; i <= steps; ++i) {
    path.push_back(at(i == steps ? joint : from + (joint - from) * i / steps));
    path.back().motion = driving();
  }
  const Path rest = retrace::slice(points_, start(), to);
  path.insert(path.end(), rest.begin() + 1, rest.end());
  return path;
}

Place Frame::project(const Pose2& pose, double from, double to) const {
  // The yaw tells apart the places of a turn on the spot, and little else.
  constexpr double kYawWeight = 1e-3;
  const Path window = slice(from, to);
  PathPoint nearest = window.front();
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t i = 1; i < window.size(); ++i) {
    const PathPoint& a = window[i - 1];
    const PathPoint& b = window[i];
    const double share =
        is_turn(b.motion) ? 0 : nearest_share(pose.position, a.pose.position, b.pose.position);
    const PathPoint foot = lerp(a, b, share);
    const double cost = square(distance(foot.pose.position, pose.position)) +
                        kYawWeight * square(wrap_angle(foot.pose.yaw - pose.yaw));
    if (cost < least) {
      least = cost;
      nearest = foot;
    }
  }
  return {.p = nearest.p, .q = dot(pose.position - nearest.pose.position, nearest.route_normal())};
}

}  // namespace retrace
