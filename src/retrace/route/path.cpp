#include "retrace/route/path.hpp"

#include <algorithm>

namespace retrace {

PathPoint lerp(const PathPoint& a, const PathPoint& b, double share) {
  const auto mix = [share](double from, double to) { return from + share * (to - from); };
  return {.pose = {lerp(a.pose.position, b.pose.position, share), mix(a.pose.yaw, b.pose.yaw)},
          .p = mix(a.p, b.p),
          .q = mix(a.q, b.q),
          .route_yaw = mix(a.route_yaw, b.route_yaw),
          .corridor = {.left = mix(a.corridor.left, b.corridor.left),
                       .right = mix(a.corridor.right, b.corridor.right)},
          .profile_curvature = mix(a.profile_curvature, b.profile_curvature),
          .motion = b.motion};
}

std::size_t step_at(std::span<const PathPoint> path, double p) {
  const auto after =
      std::upper_bound(path.begin() + 1, path.end() - 1, p,
                       [](double value, const PathPoint& point) { return value < point.p; });
  return static_cast<std::size_t>(after - path.begin());
}

PathPoint point_at(std::span<const PathPoint> path, double p) {
  if (path.size() == 1 || p >= path.back().p) return path.back();
  const std::size_t step = step_at(path, p);
  const PathPoint& a = path[step - 1];
  const PathPoint& b = path[step];
  return lerp(a, b, std::max((p - a.p) / (b.p - a.p), 0.0));
}

Path slice(std::span<const PathPoint> path, double from, double to) {
  Path part{point_at(path, from)};
  const PathPoint last = point_at(path, to);
  if (last.p <= part.front().p) return part;
  const std::size_t first_step = step_at(path, from);
  const std::size_t last_step = step_at(path, to);
  part.reserve(last_step - first_step + 2);
  for (std::size_t i = first_step; i < last_step; ++i) part.push_back(path[i]);
  if (last.p > part.back().p) part.push_back(last);
  return part;
}

}  // namespace retrace
