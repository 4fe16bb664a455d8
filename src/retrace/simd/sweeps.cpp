#include "retrace/simd/sweeps.hpp"

#include <algorithm>
#include <limits>

#include "retrace/simd/lanes.hpp"

namespace retrace::simd {

void transform(std::span<const Point3f> points, const PointTransform& transform,
               std::span<Point3f> moved) {
  for (std::size_t i = lanes::transform(points, transform, nullptr, moved); i < points.size(); ++i)
    moved[i] = transform(points[i]);
}

std::size_t transform_plain(std::span<const Point3f> points, const PointTransform& transform,
                            Plainness plainness, std::span<Point3f> moved) {
  return lanes::transform(points, transform, &plainness, moved);
}

Polar polar_of(std::span<const Point3f> points, Point3f from) {
  Polar polar{std::vector<float>(points.size()), std::vector<float>(points.size())};
  for (std::size_t i = lanes::to_polar(points, from, polar); i < points.size(); ++i) {
    const Point3f ray = points[i] - from;
    polar.ranges[i] = std::sqrt(ray.x * ray.x + ray.y * ray.y);
    polar.bearings[i] = quick_bearing(ray);
  }
  return polar;
}

std::size_t nearest_site(std::span<const Site> sites, Point3f point) {
  std::size_t nearest = 0;
  float least = std::numeric_limits<float>::infinity();
  for (std::size_t i = 0; i < sites.size(); ++i) {
    const Point3f gap = point - sites[i].centre;
    const float squared = gap.x * gap.x + gap.y * gap.y;
    nearest = squared < least ? i : nearest;
    least = std::min(least, squared);
  }
  return nearest;
}

Sited by_nearest_site(std::span<const Point3f> points, std::span<const Site> sites) {
  // A copy is quicker than setting each point to zero in turn.
  Sited sited{std::vector<std::int32_t>(points.size()), {points.begin(), points.end()}};
  for (std::size_t i = lanes::to_sites(points, sites, sited); i < points.size(); ++i) {
    sited.sites[i] = static_cast<std::int32_t>(nearest_site(sites, points[i]));
    sited.points[i] = sites[sited.sites[i]].to_site(points[i]);
  }
  return sited;
}

void quantize(std::span<const Point3f> points, float scale, float offset,
              std::span<std::int32_t> steps) {
  const auto steps_of = [&](float coordinate) {
    const float exact = scale * coordinate + offset;
    const float bounded = exact > -kMostSteps ? std::min(exact, kMostSteps) : -kMostSteps;
    const auto truncated = static_cast<std::int32_t>(bounded);
    return truncated - static_cast<std::int32_t>(bounded < static_cast<float>(truncated));
  };
  for (std::size_t i = lanes::quantize(points, scale, offset, steps); i < points.size(); ++i) {
    steps[3 * i] = steps_of(points[i].x);
    steps[3 * i + 1] = steps_of(points[i].y);
    steps[3 * i + 2] = steps_of(points[i].z);
  }
}

}  // namespace retrace::simd
