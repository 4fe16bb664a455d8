#include "retrace/sim/sensors/tilting_laser.hpp"

#include <algorithm>
#include <cmath>

#include "retrace/core/points.hpp"

namespace retrace::sim {

SpinningLidarModel ring_of(const LaserModel& laser) {
  const double share = std::min(laser.field_of_view / (2 * kPi), 1.0);
  return {.rings = 1,
          .columns = static_cast<int>(std::lround(laser.beams / share)),
          .lowest = 0,
          .highest = 0,
          .range = laser.range,
          .noise = laser.noise};
}

LaserScan scan_of(const PointCloud& ring, const LaserModel& laser, double period) {
  constexpr double kRingRangeMin = 0.3;
  // The ring turns clockwise, from straight behind.
  const int columns = ring_of(laser).columns;
  const int first = (columns - laser.beams + 1) / 2;
  const double column_time = period / columns;
  LaserScan scan{.angle_min = kPi - 2 * kPi * first / columns,
                 .angle_increment = -2 * kPi / columns,
                 .range_min = kRingRangeMin,
                 .range_max = laser.range,
                 .ranges = std::vector(laser.beams, std::numeric_limits<float>::infinity()),
                 .time_increment = column_time,
                 .time_offset = (first + 1) * column_time - period};
  for (std::size_t i = 0; i < ring.points.size(); ++i) {
    const long beam = std::lround((ring.times[i] - scan.time_offset) / column_time);
    if (beam >= 0 && beam < laser.beams) scan.ranges[beam] = norm(ring.points[i]);
  }
  return scan;
}

}  // namespace retrace::sim
