#include "retrace/sim/scoring/network_gauge.hpp"

#include <limits>

namespace retrace::sim {
namespace {

constexpr double kGaugeTile = 4;

}  // namespace

void NetworkGauge::add(const std::vector<Waypoint>& route) {
  for (std::size_t i = 1; i < route.size(); ++i) {
    const Vec2 at = route[i].pose.position;
    segments_[{std::lround(at.x / kGaugeTile), std::lround(at.y / kGaugeTile)}].emplace_back(
        route[i - 1].pose, route[i].pose);
  }
}

Placement NetworkGauge::place(const Pose2& pose) const {
  double least = std::numeric_limits<double>::infinity();
  Placement placement{.lateral_error = least, .heading_error = least};
  const long column = std::lround(pose.position.x / kGaugeTile);
  const long row = std::lround(pose.position.y / kGaugeTile);
  for (long x = column - 1; x <= column + 1; ++x) {
    const auto end = segments_.upper_bound({x, row + 1});
    for (auto tile = segments_.lower_bound({x, row - 1}); tile != end; ++tile) {
      for (const auto& [a, b] : tile->second) {
        const double share = nearest_share(pose.position, a.position, b.position);
        const Vec2 offset = pose.position - lerp(a.position, b.position, share);
        if (dot(offset, offset) >= least) continue;
        least = dot(offset, offset);
        placement = {.lateral_error = std::copysign(norm(offset), cross(pose.heading(), offset)),
                     .heading_error = std::remainder(pose.yaw - a.yaw, kPi)};
      }
    }
  }
  return placement;
}

}  // namespace retrace::sim
