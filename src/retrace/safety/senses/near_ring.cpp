#include "retrace/safety/senses/near_ring.hpp"

#include <utility>

namespace retrace::safety {
namespace {

/// What vanishes is taken to be this far inside the ring, m.
constexpr double kJustInside = 0.03;
/// From one scan to the next, m.
constexpr float kLongestStride = 0.3F;

}  // namespace

void NearRing::find_entries(const LaserScan& scan) {
  if (last_.size() != scan.ranges.size()) return;
  const bool knows_pace = before_last_.size() == last_.size();
  for (std::size_t beam = 0; beam < last_.size(); ++beam) {
    if (!is_free(scan.ranges[beam]) || !is_echo(scan, last_[beam])) continue;
    const float closing =
        knows_pace && before_last_[beam] > last_[beam] ? before_last_[beam] - last_[beam] : 0;
    if (last_[beam] - std::min(2 * closing, kLongestStride) > scan.range_min + 2 * kJustInside)
      continue;
    const double bearing = mount_.bearing_of(scan, beam);
    const double range = scan.range_min - kJustInside;
    if (reaches_out(bearing, range)) inside_.push_back(mount_.point_at(bearing, range));
  }
}

// What leaves is narrower out there than it was inside, and so does not come back on every beam.
void NearRing::find_exits(const LaserScan& scan) {
  constexpr float kLeastStride = 0.03F;
  constexpr double kWidestThing = 0.6;
  if (inside_.empty() || last_.size() != scan.ranges.size() || before_last_.size() != last_.size())
    return;
  const auto recedes = [&](float from, float to) {
    return is_echo(scan, from) && to - from > kLeastStride && to - from < kLongestStride;
  };
  int receding = 0;
  for (std::size_t beam = 0; beam < last_.size(); ++beam) {
    const bool leaves = before_last_[beam] < scan.range_min + kLongestStride &&
                        recedes(before_last_[beam], last_[beam]) &&
                        recedes(last_[beam], scan.ranges[beam]);
    receding = leaves ? receding + 1 : 0;
    if (receding < 4) continue;
    const Vec2 exit = mount_.point_at(mount_.bearing_of(scan, beam), scan.range_min);
    std::erase_if(inside_, [&](Vec2 point) { return distance(point, exit) < kWidestThing; });
  }
}

void NearRing::mark(LaserScan& scan, const Pose2& moved) {
  const Pose2 T_now_before = moved.inverse();
  for (Vec2& point : inside_) point = T_now_before * point;
  find_exits(scan);
  find_entries(scan);
  before_last_ = std::exchange(last_, scan.ranges);
  // An echo from further out has passed the place, and outside the ring a free beam is believed.
  std::erase_if(inside_, [&](Vec2 point) {
    const Vec2 ray = point - mount_.pose.position;
    const std::optional<std::size_t> beam = mount_.beam_at(scan, angle_of(ray));
    if (!beam || norm(ray) > scan.range_min + kJustInside || is_echo(scan, scan.ranges[*beam]))
      return true;
    scan.ranges[*beam] = -std::numeric_limits<float>::infinity();
    return false;
  });
}

std::vector<Vec2> NearRing::solids(const LaserScan& scan, const Coverage& coverage) const {
  std::vector<Vec2> points;
  for (std::size_t beam = 0; beam < scan.ranges.size(); ++beam) {
    if (!is_too_close(scan.ranges[beam])) continue;
    const double bearing = mount_.bearing_of(scan, beam);
    double range = scan.range_min;
    if (!reaches_out(bearing, range) || !coverage.has_ever_seen(bearing)) continue;
    const double aside = mount_.point_at(bearing, range).y;
    const bool is_in_lane = aside > body_.low().y && aside < body_.high().y;
    while (is_in_lane && range > kJustInside && reaches_out(bearing, range - kJustInside))
      range -= kJustInside;
    points.push_back(mount_.point_at(bearing, range));
  }
  return points;
}

}  // namespace retrace::safety
