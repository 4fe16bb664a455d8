#pragma once

#include <cmath>
#include <numbers>

// Nearly every file needs planar geometry, so it is kept free of Eigen and its compile time.

namespace retrace {

inline constexpr double kPi = std::numbers::pi;

constexpr double square(double value) { return value * value; }

/// The same angle in [-pi, pi].
inline double wrap_angle(double angle) {
  return std::abs(angle) <= kPi ? angle : std::remainder(angle, 2 * kPi);
}

struct Vec2 {
  double x = 0;
  double y = 0;

  friend constexpr bool operator==(Vec2, Vec2) = default;
  friend constexpr Vec2 operator+(Vec2 a, Vec2 b) { return {a.x + b.x, a.y + b.y}; }
  friend constexpr Vec2 operator-(Vec2 a, Vec2 b) { return {a.x - b.x, a.y - b.y}; }
  friend constexpr Vec2 operator-(Vec2 a) { return {-a.x, -a.y}; }
  friend constexpr Vec2 operator*(double k, Vec2 a) { return {k * a.x, k * a.y}; }
};

constexpr double dot(Vec2 a, Vec2 b) { return a.x * b.x + a.y * b.y; }
/// Positive where `b` points to the left of `a`.
constexpr double cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }
constexpr Vec2 left_of(Vec2 a) { return {-a.y, a.x}; }
constexpr Vec2 lerp(Vec2 a, Vec2 b, double share) { return a + share * (b - a); }
/// Turns `a` by the angle of the unit vector `by`, or back by it.
constexpr Vec2 rotate(Vec2 a, Vec2 by) { return a.x * by + a.y * left_of(by); }
constexpr Vec2 unrotate(Vec2 a, Vec2 by) { return {dot(by, a), cross(by, a)}; }
inline double norm(Vec2 a) { return std::sqrt(dot(a, a)); }
inline double distance(Vec2 a, Vec2 b) { return norm(a - b); }
inline double angle_of(Vec2 a) { return std::atan2(a.y, a.x); }
inline Vec2 unit_vector(double angle) { return {std::cos(angle), std::sin(angle)}; }

/// How far along the segment from `a` to `b`, from 0 to 1, its nearest place to `point` lies.
constexpr double nearest_share(Vec2 point, Vec2 a, Vec2 b) {
  const double along = dot(point - a, b - a);
  const double length_squared = dot(b - a, b - a);
  if (along <= 0) return 0;
  return along >= length_squared ? 1 : along / length_squared;
}

struct Disc {
  Vec2 centre;
  double radius = 0;
};

/// A planar pose or transform. `T_a_b` takes coordinates in frame b to frame a.
struct Pose2 {
  Vec2 position;
  double yaw = 0;

  friend constexpr bool operator==(const Pose2&, const Pose2&) = default;

  Vec2 heading() const { return unit_vector(yaw); }
  Pose2 inverse() const { return {-unrotate(position, heading()), -yaw}; }
  Vec2 operator*(Vec2 point) const { return position + rotate(point, heading()); }
  Pose2 operator*(const Pose2& other) const {
    return {*this * other.position, wrap_angle(yaw + other.yaw)};
  }
};

/// `T_a_b` from two poses in one frame.
inline Pose2 between(const Pose2& a, const Pose2& b) {
  return {unrotate(b.position - a.position, a.heading()), wrap_angle(b.yaw - a.yaw)};
}

/// A straight line in position, and the shorter way round in yaw.
inline Pose2 lerp(const Pose2& a, const Pose2& b, double share) {
  return {lerp(a.position, b.position, share), a.yaw + share * wrap_angle(b.yaw - a.yaw)};
}

/// The motion along a circular arc. A negative length reverses; zero turns on the spot.
inline Pose2 arc(double length, double turn) {
  const double chord = std::abs(turn) < 1e-9 ? length : 2 * length * std::sin(turn / 2) / turn;
  return {chord * unit_vector(turn / 2), turn};
}

inline bool is_finite(Vec2 a) { return std::isfinite(a.x) && std::isfinite(a.y); }
inline bool is_finite(const Pose2& a) { return is_finite(a.position) && std::isfinite(a.yaw); }

}  // namespace retrace
