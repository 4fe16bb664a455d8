#include "retrace/safety/near_points.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace retrace {

void NearPoints::carry(const Pose2& T_before_now) {
  const Vec2 heading = T_before_now.heading();
  const auto move = [&](Vec2& point) { point = unrotate(point - T_before_now.position, heading); };
  for (Vec2& position : positions_) move(position);
  for (Noted& noted : noted_) move(noted.point.position);
}

void NearPoints::replace(const Sighting& sighting, double t) {
  // What went by a blind zone leaves its last points there, and would hold the robot for ever.
  constexpr double kMemory = 10;
  constexpr double kCell = 0.04;
  positions_.clear();
  add(sighting);
  std::vector<Noted> noted;
  for (const SolidPoint& point : sighting.points) {
    if (!point.taught && !point.is_guess && dot(point.position, point.position) < square(reach_))
      noted.push_back({point, t});
  }
  std::set<std::pair<long, long>> cells;
  for (const Noted& old : noted_) {
    const Vec2 at = old.point.position;
    if (t - old.t > kMemory || norm(at) > reach_ || sighting.watches(old.point) ||
        body_.contains(at))
      continue;
    if (!cells.emplace(std::lround(at.x / kCell), std::lround(at.y / kCell)).second) continue;
    noted.push_back(old);
    positions_.push_back(at);
  }
  noted_ = std::move(noted);
}

void NearPoints::add(const Sighting& sighting) {
  for (const SolidPoint& point : sighting.points) positions_.push_back(point.position);
}

}  // namespace retrace
