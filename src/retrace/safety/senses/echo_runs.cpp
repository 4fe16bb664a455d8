#include "retrace/safety/senses/echo_runs.hpp"

#include <algorithm>

namespace retrace::safety {

std::vector<ThinEcho> thin_echoes(const LaserScan& scan, int longest) {
  constexpr float kRangeNoise = 0.07F;
  std::vector<std::size_t> beams;
  beams.reserve(scan.ranges.size());
  for (std::size_t beam = 0; beam < scan.ranges.size(); ++beam) {
    if (is_free(scan.ranges[beam]) || is_echo(scan, scan.ranges[beam])) beams.push_back(beam);
  }
  const auto count = static_cast<int>(beams.size());
  const auto range = [&](int i) { return scan.ranges[beams[std::clamp(i, 0, count - 1)]]; };
  const auto spread = static_cast<float>(2 * std::abs(scan.angle_increment));
  const auto are_close = [&](float a, float b) {
    return std::abs(a - b) < kRangeNoise + spread * std::min(a, b);
  };
  // Along a wall that is met at a grazing angle, echoes are far apart but in line.
  const auto is_amid_wall = [&](int i) {
    if (i < 1 || i + 1 >= count) return false;
    const float a = range(i - 1);
    const float b = range(i + 1);
    return std::max(a, b) < 1.3F * std::min(a, b) &&
           std::abs(2 * a * b / (a + b) - range(i)) < kRangeNoise / 2 &&
           (a - range(i)) * (range(i) - b) > 0;
  };

  std::vector<ThinEcho> thin;
  for (int first = 0, end = 1; first < count; first = end++) {
    if (is_free(range(first))) continue;
    while (end < count && are_close(range(end - 1), range(end))) ++end;
    if (end - first > longest || is_amid_wall(first - 1) || is_amid_wall(end)) continue;
    if (end - first == 1 && is_amid_wall(first)) continue;
    const float nearer = std::min(range(first - 1), range(end));
    const bool is_lone = end - first == 1 && nearer > range(first) &&
                         std::max(range(first - 1), range(end)) <= 1.2F * nearer;
    const bool is_glimpse = std::max(range(first - 1), range(end)) < range(first);
    for (int i = first; i < end; ++i)
      thin.push_back({beams[i], end - first, is_lone, nearer > range(first), is_glimpse});
  }
  return thin;
}

}  // namespace retrace::safety
