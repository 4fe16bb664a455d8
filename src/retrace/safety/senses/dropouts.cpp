#include "retrace/safety/senses/dropouts.hpp"

#include <utility>

#include "retrace/core/points.hpp"

namespace retrace::safety {

void Dropouts::withhold(LaserScan& scan, const Pose2& moved) {
  constexpr int kMostMisses = 2;
  constexpr double kSamePlace = 0.06;
  if (directions_.size() != scan.ranges.size() || angle_min_ != scan.angle_min) {
    angle_min_ = scan.angle_min;
    directions_.clear();
    for (std::size_t beam = 0; beam < scan.ranges.size(); ++beam)
      directions_.push_back(unit_vector(mount_.bearing_of(scan, beam)));
  }

  const Vec2 heading = moved.heading();
  std::vector<bool> is_confirmed(scan.ranges.size());
  std::vector<std::size_t> missed;
  for (Echo echo : std::exchange(echoes_, {})) {
    echo.position = unrotate(echo.position - moved.position, heading);
    const Vec2 ray = echo.position - mount_.pose.position;
    const double range = norm(ray);
    const std::optional<std::size_t> beam =
        mount_.beam_at(scan, quick_bearing(to_point({ray.x, ray.y, 0})));
    if (!beam || range < scan.range_min || range > scan.range_max) continue;
    if (std::abs(scan.ranges[*beam] - range) < kSamePlace + 0.01 * range) {
      is_confirmed[*beam] = true;
    } else if (is_free(scan.ranges[*beam]) && echo.is_established && echo.misses++ < kMostMisses) {
      missed.push_back(*beam);
      echoes_.push_back(echo);
    }
  }
  for (const std::size_t beam : missed) scan.ranges[beam] = NAN;
  for (std::size_t beam = 0; beam < scan.ranges.size(); ++beam) {
    if (!is_echo(scan, scan.ranges[beam])) continue;
    echoes_.push_back(
        {mount_.pose.position + scan.ranges[beam] * directions_[beam], is_confirmed[beam]});
  }
}

}  // namespace retrace::safety
