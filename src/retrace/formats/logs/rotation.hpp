#pragma once

#include <optional>

#include "retrace/core/pose3.hpp"

namespace retrace {

/// A quaternion from a file, normalized; nothing where rounding cannot explain its length.
inline std::optional<Quaternion> as_rotation(Quaternion q) {
  const double length = std::sqrt(square(q.x) + square(q.y) + square(q.z) + square(q.w));
  if (!(std::abs(length - 1) < 0.02)) return std::nullopt;
  return Quaternion{.x = q.x / length, .y = q.y / length, .z = q.z / length, .w = q.w / length};
}

}  // namespace retrace
