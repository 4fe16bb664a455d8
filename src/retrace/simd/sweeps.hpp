#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "retrace/core/points.hpp"

// Passes over all the points of a sweep. Each gives the same bits on any processor, with vector
// instructions or without.

namespace retrace::simd {

/// `moved` is as long as `points`.
void transform(std::span<const Point3f> points, const PointTransform& transform,
               std::span<Point3f> moved);

/// What makes a return plain. All are squares of metres.
struct Plainness {
  float nearest = 0;  ///< From the sensor
  float farthest = 0;
  float clear = 0;  ///< From the new frame's origin, seen from above
};

/// As `transform`, but it stops before any return that is not plain, and perhaps sooner. Returns
/// how many it has moved.
std::size_t transform_plain(std::span<const Point3f> points, const PointTransform& transform,
                            Plainness plainness, std::span<Point3f> moved);

/// Points as they lie from a place, seen from above.
struct Polar {
  std::vector<float> ranges;
  std::vector<float> bearings;  ///< As `quick_bearing` gives them
};
Polar polar_of(std::span<const Point3f> points, Point3f from);

/// A frame that answers for the points that are nearer to its centre than to any other's.
struct Site {
  Point3f centre;  ///< Its height does not count
  PointTransform to_site;
};
struct Sited {
  std::vector<std::int32_t> sites;  ///< The first of the nearest
  std::vector<Point3f> points;      ///< Each in its site's frame
};
std::size_t nearest_site(std::span<const Site> sites, Point3f point);
/// There must be a site.
Sited by_nearest_site(std::span<const Point3f> points, std::span<const Site> sites);

/// `floor(scale * coordinate + offset)` for x, y and z of each point, within `kMostSteps` of zero.
void quantize(std::span<const Point3f> points, float scale, float offset,
              std::span<std::int32_t> steps);
inline constexpr float kMostSteps = 1e9;

}  // namespace retrace::simd
