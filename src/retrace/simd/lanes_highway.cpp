// Each sum is taken in the order of the plain code, and none is fused, so that the bits agree.

#include <limits>

#include "retrace/simd/lanes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "retrace/simd/lanes_highway.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace retrace::simd::lanes::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

static_assert(sizeof(Point3f) == 3 * sizeof(float));
using Floats = hn::ScalableTag<float>;
using Integers = hn::RebindToSigned<Floats>;
using Vector = hn::Vec<Floats>;

HWY_INLINE Vector all(float value) { return hn::Set(Floats(), value); }

HWY_INLINE Vector squares(Vector x, Vector y) { return hn::Add(hn::Mul(x, x), hn::Mul(y, y)); }

/// One coordinate of the transformed points.
HWY_INLINE Vector row(const std::array<Point3f, 4>& columns, float Point3f::* axis, Vector x,
                      Vector y, Vector z) {
  const Vector level =
      hn::Add(hn::Mul(x, all(columns[0].*axis)), hn::Mul(y, all(columns[1].*axis)));
  return hn::Add(hn::Add(level, hn::Mul(z, all(columns[2].*axis))), all(columns[3].*axis));
}

HWY_INLINE Vector bearing_of(Vector along, Vector across) {
  constexpr auto kHalfTurn = static_cast<float>(kPi);
  const Vector x = hn::Abs(along);
  const Vector y = hn::Abs(across);
  const auto is_steep = hn::Lt(x, y);
  const Vector ratio =
      hn::Div(hn::IfThenElse(is_steep, x, y), hn::Add(hn::IfThenElse(is_steep, y, x), all(1e-20F)));
  const Vector r2 = hn::Mul(ratio, ratio);
  const Vector bend = hn::Add(all(kArctangent[1]), hn::Mul(r2, all(kArctangent[2])));
  const Vector octant = hn::Mul(ratio, hn::Add(all(kArctangent[0]), hn::Mul(r2, bend)));
  const Vector quadrant = hn::IfThenElse(is_steep, hn::Sub(all(kHalfTurn / 2), octant), octant);
  return hn::CopySign(
      hn::IfThenElse(hn::Lt(along, all(0)), hn::Sub(all(kHalfTurn), quadrant), quadrant), across);
}

std::size_t transform_all(std::span<const Point3f> points, const PointTransform& transform,
                          const Plainness* plainness, std::span<Point3f> moved) {
  const Floats tag;
  const std::array columns = transform.columns();
  std::size_t i = 0;
  for (Vector x, y, z; i + hn::Lanes(tag) <= points.size(); i += hn::Lanes(tag)) {
    hn::LoadInterleaved3(tag, &points[i].x, x, y, z);
    const Vector new_x = row(columns, &Point3f::x, x, y, z);
    const Vector new_y = row(columns, &Point3f::y, x, y, z);
    if (plainness != nullptr) {
      const Vector range = hn::Add(squares(x, y), hn::Mul(z, z));
      const auto is_in_range =
          hn::And(hn::Gt(range, all(plainness->nearest)), hn::Lt(range, all(plainness->farthest)));
      const auto is_clear = hn::Gt(squares(new_x, new_y), all(plainness->clear));
      if (!hn::AllTrue(tag, hn::And(is_in_range, is_clear))) break;
    }
    hn::StoreInterleaved3(new_x, new_y, row(columns, &Point3f::z, x, y, z), tag, &moved[i].x);
  }
  return i;
}

std::size_t all_to_polar(std::span<const Point3f> points, Point3f from, Polar& polar) {
  const Floats tag;
  std::size_t i = 0;
  for (Vector x, y, z; i + hn::Lanes(tag) <= points.size(); i += hn::Lanes(tag)) {
    hn::LoadInterleaved3(tag, &points[i].x, x, y, z);
    x = hn::Sub(x, all(from.x));
    y = hn::Sub(y, all(from.y));
    hn::StoreU(hn::Sqrt(squares(x, y)), tag, &polar.ranges[i]);
    hn::StoreU(bearing_of(x, y), tag, &polar.bearings[i]);
  }
  return i;
}

std::size_t all_to_sites(std::span<const Point3f> points, std::span<const Site> sites,
                         Sited& sited) {
  const Floats tag;
  std::size_t i = 0;
  for (Vector x, y, z; i + hn::Lanes(tag) <= points.size(); i += hn::Lanes(tag)) {
    hn::LoadInterleaved3(tag, &points[i].x, x, y, z);
    Vector least = all(std::numeric_limits<float>::infinity());
    Vector nearest = all(0);
    for (std::size_t site = 0; site < sites.size(); ++site) {
      const Point3f centre = sites[site].centre;
      const Vector squared = squares(hn::Sub(x, all(centre.x)), hn::Sub(y, all(centre.y)));
      const auto is_nearer = hn::Lt(squared, least);
      nearest = hn::IfThenElse(is_nearer, all(static_cast<float>(site)), nearest);
      least = hn::IfThenElse(is_nearer, squared, least);
    }
    hn::StoreU(hn::ConvertTo(Integers(), nearest), Integers(), &sited.sites[i]);

    Vector new_x = x;
    Vector new_y = y;
    Vector new_z = z;
    for (std::size_t site = 0; site < sites.size(); ++site) {
      const auto is_here = hn::Eq(nearest, all(static_cast<float>(site)));
      if (hn::AllFalse(tag, is_here)) continue;
      const std::array columns = sites[site].to_site.columns();
      new_x = hn::IfThenElse(is_here, row(columns, &Point3f::x, x, y, z), new_x);
      new_y = hn::IfThenElse(is_here, row(columns, &Point3f::y, x, y, z), new_y);
      new_z = hn::IfThenElse(is_here, row(columns, &Point3f::z, x, y, z), new_z);
    }
    hn::StoreInterleaved3(new_x, new_y, new_z, tag, &sited.points[i].x);
  }
  return i;
}

std::size_t quantize_all(std::span<const Point3f> points, float scale, float offset,
                         std::span<std::int32_t> steps) {
  const Floats tag;
  const std::size_t count = points.size() - points.size() % hn::Lanes(tag);
  const auto* coordinates = reinterpret_cast<const float*>(points.data());
  for (std::size_t i = 0; i < 3 * count; i += hn::Lanes(tag)) {
    const Vector exact = hn::Add(hn::Mul(all(scale), hn::LoadU(tag, coordinates + i)), all(offset));
    const Vector bounded = hn::IfThenElse(hn::Gt(exact, all(-kMostSteps)),
                                          hn::Min(exact, all(kMostSteps)), all(-kMostSteps));
    hn::StoreU(hn::ConvertTo(Integers(), hn::Floor(bounded)), Integers(), &steps[i]);
  }
  return count;
}

}  // namespace retrace::simd::lanes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace retrace::simd::lanes {

HWY_EXPORT(transform_all);
HWY_EXPORT(all_to_polar);
HWY_EXPORT(all_to_sites);
HWY_EXPORT(quantize_all);

std::size_t transform(std::span<const Point3f> points, const PointTransform& transform,
                      const Plainness* plainness, std::span<Point3f> moved) {
  return HWY_DYNAMIC_DISPATCH(transform_all)(points, transform, plainness, moved);
}

std::size_t to_polar(std::span<const Point3f> points, Point3f from, Polar& polar) {
  return HWY_DYNAMIC_DISPATCH(all_to_polar)(points, from, polar);
}

std::size_t to_sites(std::span<const Point3f> points, std::span<const Site> sites, Sited& sited) {
  return HWY_DYNAMIC_DISPATCH(all_to_sites)(points, sites, sited);
}

std::size_t quantize(std::span<const Point3f> points, float scale, float offset,
                     std::span<std::int32_t> steps) {
  return HWY_DYNAMIC_DISPATCH(quantize_all)(points, scale, offset, steps);
}

}  // namespace retrace::simd::lanes
#endif
