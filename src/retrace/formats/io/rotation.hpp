#pragma once

#include <optional>

#include "retrace/core/pose3.hpp"
#include "retrace/formats/limits.hpp"

namespace retrace::formats {

/// A quaternion from a file, normalized; nothing where rounding cannot explain its length.
inline std::optional<Quaternion> as_rotation(Quaternion q) {
  const double length = std::sqrt(square(q.x) + square(q.y) + square(q.z) + square(q.w));
  if (!(std::abs(length - 1) < 0.02)) return std::nullopt;
  return Quaternion{.x = q.x / length, .y = q.y / length, .z = q.z / length, .w = q.w / length};
}

inline bool is_within_limits(Vec3 position) {
  return std::abs(position.x) + std::abs(position.y) + std::abs(position.z) <=
         limits::kCoordinateMetres;
}

inline std::optional<Pose3> as_rigid(const Pose3& pose) {
  const std::optional<Quaternion> rotation = as_rotation(pose.rotation);
  if (!rotation || !is_within_limits(pose.position)) return std::nullopt;
  return Pose3{pose.position, *rotation};
}

}  // namespace retrace::formats
