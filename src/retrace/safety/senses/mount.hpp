#pragma once

#include <algorithm>
#include <limits>

#include "retrace/core/observation.hpp"
#include "retrace/core/robot.hpp"

namespace retrace::safety {

/// Where a sensor's beams go, seen from above in the robot's frame.
struct Mount {
  explicit Mount(const Pose3& T_robot_sensor)
      : pose(T_robot_sensor.planar()),
        handedness((Pose3{.rotation = T_robot_sensor.rotation} * Vec3{.z = 1}).z < 0 ? -1 : 1) {}

  double bearing_of(const LaserScan& scan, std::size_t beam) const {
    return pose.yaw +
           handedness * (scan.angle_min + static_cast<double>(beam) * scan.angle_increment);
  }
  Vec2 point_at(double bearing, double range) const {
    return pose.position + range * unit_vector(bearing);
  }
  /// The beam nearest to a bearing; none outside the scan.
  std::optional<std::size_t> beam_at(const LaserScan& scan, double bearing) const {
    const double step = std::max(std::abs(scan.angle_increment), 1e-6);
    const double turned = handedness * (bearing - pose.yaw) - scan.angle_min;
    const double turns = ((scan.angle_increment < 0 ? -turned : turned) + step / 2) / (2 * kPi);
    const auto beam = static_cast<std::size_t>((turns - std::floor(turns)) * 2 * kPi / step);
    return beam < scan.ranges.size() ? std::optional(beam) : std::nullopt;
  }

  Pose2 pose;
  double handedness;  ///< -1 for a sensor that is upside down
};

inline bool is_echo(const LaserScan& scan, float range) {
  constexpr float kNearestEcho = 0.02F;
  return range >= std::max(static_cast<float>(scan.range_min), kNearestEcho) &&
         range <= static_cast<float>(scan.range_max);
}
inline bool is_free(float range) { return range == std::numeric_limits<float>::infinity(); }
inline bool is_too_close(float range) { return is_free(-range); }

/// Whether a point is of the robot itself, or of its sensor's window.
inline bool is_on_body(Vec2 point, const Footprint& body) {
  constexpr double kSkin = 0.02;
  return dot(point, point) < square(body.radius() + kSkin) && body.distance_to(point) < kSkin;
}

}  // namespace retrace::safety
