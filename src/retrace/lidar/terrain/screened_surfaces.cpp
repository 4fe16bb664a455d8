#include "retrace/lidar/terrain/screened_surfaces.hpp"

#include <algorithm>

namespace retrace::lidar {
namespace {

constexpr double kLineTolerance = 0.025;
constexpr double kLongestLine = 0.8;
/// What each further blade adds to a row of overlapping ones, m. No beam counts for more.
constexpr double kOneBlade = 0.0125;
constexpr double kLeastShown = 8 * kOneBlade;
constexpr int kSlants = 6;
constexpr double kSlantStep = 0.15;

struct BeamEnd {
  Vec2 direction;
  double bearing = 0;
  double range = 0;
  std::optional<std::size_t> point;  ///< Empty for a beam that met nothing
};

std::vector<BeamEnd> ends_by_bearing(const Returns& returns) {
  std::vector<BeamEnd> ends;
  const auto add = [&](Point3f end, std::optional<std::size_t> point) {
    const Vec2 along = from_above(end - returns.sensor);
    ends.push_back({unit_vector(angle_of(along)), angle_of(along), norm(along), point});
  };
  for (std::size_t i = 0; i < returns.points.size(); ++i) add(returns.points[i], i);
  for (const Point3f& end : returns.free_ends) add(end, std::nullopt);
  std::sort(ends.begin(), ends.end(),
            [](const BeamEnd& a, const BeamEnd& b) { return a.bearing < b.bearing; });
  return ends;
}

/// The points on the line through `ends[first]`, up to the first beam that passes it. Empty where
/// they show too little of it.
std::vector<std::size_t> follow_line(const std::vector<BeamEnd>& ends, std::size_t first,
                                     Vec2 normal, double bearing_step) {
  const Vec2 start = ends[first].range * ends[first].direction;
  const double offset = dot(normal, start);
  std::vector<std::size_t> points;
  double shown = 0;
  for (std::size_t k = 0; k < ends.size(); ++k) {
    const BeamEnd& end = ends[(first + k) % ends.size()];
    const double facing = dot(normal, end.direction);
    const double beyond = facing * end.range - offset;
    if (facing < 0.4 || beyond > kLineTolerance ||
        distance(offset / facing * end.direction, start) > kLongestLine) {
      break;
    }
    if (beyond < -kLineTolerance || !end.point) continue;
    points.push_back(*end.point);
    shown += std::min(bearing_step * end.range, kOneBlade);
  }
  if (shown < kLeastShown) points.clear();
  return points;
}

}  // namespace

std::vector<std::vector<std::size_t>> find_screened_surfaces(
    const Returns& returns, const std::vector<std::size_t>& suspects) {
  if (suspects.empty()) return {};
  std::vector<bool> is_suspect(returns.points.size());
  for (const std::size_t point : suspects) is_suspect[point] = true;
  const std::vector<BeamEnd> ends = ends_by_bearing(returns);
  std::vector<std::vector<std::size_t>> surfaces;
  for (std::size_t first = 0; first < ends.size(); ++first) {
    if (const auto point = ends[first].point; !point || !is_suspect[*point]) continue;
    std::vector<std::size_t> best;
    for (int slant = -kSlants; slant <= kSlants; ++slant) {
      const Vec2 normal = unit_vector(ends[first].bearing + slant * kSlantStep);
      std::vector<std::size_t> points = follow_line(ends, first, normal, returns.bearing_step);
      if (points.size() > best.size()) best = std::move(points);
    }
    for (const std::size_t point : best) is_suspect[point] = false;
    if (!best.empty()) surfaces.push_back(std::move(best));
  }
  return surfaces;
}

}  // namespace retrace::lidar
