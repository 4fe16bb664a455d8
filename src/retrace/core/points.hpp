#pragma once

#include <array>

#include "retrace/core/observation.hpp"
#include "retrace/core/pose3.hpp"

namespace retrace {

// Geometry in single precision, for the loops over every point of a scan.

constexpr Point3f operator+(Point3f a, Point3f b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
constexpr Point3f operator-(Point3f a, Point3f b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
constexpr Point3f operator*(float k, Point3f a) { return {k * a.x, k * a.y, k * a.z}; }
constexpr float dot(Point3f a, Point3f b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
constexpr Point3f cross(Point3f a, Point3f b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline float norm(Point3f a) { return std::sqrt(dot(a, a)); }
constexpr Vec2 from_above(Point3f a) { return {a.x, a.y}; }
constexpr Point3f to_point(Vec3 a) {
  return {static_cast<float>(a.x), static_cast<float>(a.y), static_cast<float>(a.z)};
}

/// The odd powers of a polynomial that is near to `atan` from 0 to 1.
inline constexpr std::array kArctangent{0.995358F, -0.288690F, 0.079339F};

/// `atan2(a.y, a.x)` to a thousandth of a radian, at a fraction of its cost.
inline float quick_bearing(Point3f a) {
  constexpr auto kHalfTurn = static_cast<float>(kPi);
  const float x = std::abs(a.x);
  const float y = std::abs(a.y);
  const float ratio = (x < y ? x : y) / ((x < y ? y : x) + 1e-20F);
  const float r2 = ratio * ratio;
  const float octant = ratio * (kArctangent[0] + r2 * (kArctangent[1] + r2 * kArctangent[2]));
  const float quadrant = x < y ? kHalfTurn / 2 - octant : octant;
  return std::copysign(a.x < 0 ? kHalfTurn - quadrant : quadrant, a.y);
}

/// A pose as a matrix.
class PointTransform {
 public:
  explicit PointTransform(const Pose3& pose);

  Point3f operator()(Point3f p) const { return p.x * x_ + p.y * y_ + p.z * z_ + origin_; }
  /// Where the three axes point, and the origin.
  std::array<Point3f, 4> columns() const { return {x_, y_, z_, origin_}; }

 private:
  Point3f x_;
  Point3f y_;
  Point3f z_;
  Point3f origin_;
};

}  // namespace retrace
