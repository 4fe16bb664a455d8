#include "retrace/safety/senses/dropouts.hpp"

#include <utility>

#include "retrace/core/points.hpp"

namespace retrace::safety {

namespace {

/// A beam that has just slipped off the side of a far thing is truly free, and the thing still
/// shows.
bool is_past_edge(const LaserScan& scan, std::size_t beam, double range) {
  constexpr double kSameThing = 0.5;
  constexpr double kFar = 4;
  if (beam == 0 || beam + 1 == scan.ranges.size()) return false;
  const auto is_on_it = [&](std::size_t other) {
    return std::abs(scan.ranges[other] - range) < kSameThing;
  };
  return range > kFar && is_on_it(beam - 1) != is_on_it(beam + 1);
}

}  // namespace

void Dropouts::withhold(LaserScan& scan, const Pose2& moved) {
  constexpr int kMostMisses = 2;
  constexpr int kEstablished = 3;
  constexpr double kSamePlace = 0.05;
  if (directions_.size() != scan.ranges.size() || angle_min_ != scan.angle_min) {
    angle_min_ = scan.angle_min;
    directions_.clear();
    for (std::size_t beam = 0; beam < scan.ranges.size(); ++beam)
      directions_.push_back(unit_vector(mount_.bearing_of(scan, beam)));
  }

  const Vec2 heading = moved.heading();
  std::vector<int> sightings(scan.ranges.size());
  std::vector<std::size_t> missed;
  for (Echo echo : std::exchange(echoes_, {})) {
    echo.position = unrotate(echo.position - moved.position, heading);
    const Vec2 ray = echo.position - mount_.pose.position;
    const double range = norm(ray);
    const std::optional<std::size_t> beam =
        mount_.beam_at(scan, quick_bearing(to_point({ray.x, ray.y, 0})));
    if (!beam || range < scan.range_min || range > scan.range_max) continue;
    if (std::abs(scan.ranges[*beam] - range) < kSamePlace + 0.007 * range) {
      sightings[*beam] = std::max(sightings[*beam], std::min(echo.sightings, kEstablished));
    } else if (is_free(scan.ranges[*beam]) && echo.sightings >= kEstablished &&
               !is_past_edge(scan, *beam, range) && echo.misses++ < kMostMisses) {
      missed.push_back(*beam);
      echoes_.push_back(echo);
    }
  }
  for (const std::size_t beam : missed) scan.ranges[beam] = NAN;
  for (std::size_t beam = 0; beam < scan.ranges.size(); ++beam) {
    if (!is_echo(scan, scan.ranges[beam])) continue;
    echoes_.push_back(
        {mount_.pose.position + scan.ranges[beam] * directions_[beam], sightings[beam] + 1});
  }
}

}  // namespace retrace::safety
