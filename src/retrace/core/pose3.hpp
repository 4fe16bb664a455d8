#pragma once

#include "retrace/core/pose2.hpp"

// Plain data for interfaces and files. Estimators convert to Eigen through pose3_eigen.hpp.

namespace retrace {

struct Vec3 {
  double x = 0;
  double y = 0;
  double z = 0;

  friend constexpr bool operator==(Vec3, Vec3) = default;
};

/// Of unit length.
struct Quaternion {
  double x = 0;
  double y = 0;
  double z = 0;
  double w = 1;

  friend constexpr bool operator==(Quaternion, Quaternion) = default;
};

/// A rigid transform. `T_a_b` takes coordinates in frame b to frame a.
struct Pose3 {
  Vec3 position;
  Quaternion rotation;

  friend constexpr bool operator==(const Pose3&, const Pose3&) = default;

  /// Roll, pitch and yaw turn about the fixed x, y and z axes, in that order (REP 103).
  static Pose3 from_euler(Vec3 position, Vec3 roll_pitch_yaw);
  static Pose3 from_planar(const Pose2& pose);

  Vec3 roll_pitch_yaw() const;
  /// The pose as seen from above.
  Pose2 planar() const;
  Pose3 inverse() const;
  Vec3 operator*(Vec3 point) const;
  Pose3 operator*(const Pose3& other) const;
};

}  // namespace retrace
