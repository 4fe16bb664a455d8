#pragma once

#include "retrace/simd/sweeps.hpp"

// The passes of sweeps.hpp, for as many of the first points as fill whole vectors. Each returns how
// many that was, and leaves the rest to plain code.

namespace retrace::simd::lanes {

std::size_t transform(std::span<const Point3f> points, const PointTransform& transform,
                      const Plainness* plainness, std::span<Point3f> moved);
std::size_t to_polar(std::span<const Point3f> points, Point3f from, Polar& polar);
std::size_t to_sites(std::span<const Point3f> points, std::span<const Site> sites, Sited& sited);
std::size_t quantize(std::span<const Point3f> points, float scale, float offset,
                     std::span<std::int32_t> steps);

}  // namespace retrace::simd::lanes
