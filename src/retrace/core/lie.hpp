#pragma once

#include <array>

#include "retrace/core/pose3.hpp"

// SE(3) as a Lie group. Perturbations act on the right: T = mean * exp_se3(error).

namespace retrace {

/// A velocity in the moving frame, or what one amounts to over some time.
struct Twist {
  Vec3 linear;
  Vec3 angular;
};

constexpr Twist operator*(double k, const Twist& a) {
  return {{k * a.linear.x, k * a.linear.y, k * a.linear.z},
          {k * a.angular.x, k * a.angular.y, k * a.angular.z}};
}

Pose3 exp_se3(const Twist& twist);
/// The inverse of `exp_se3`, turning by at most pi.
Twist log_se3(const Pose3& pose);

/// How far a motion ends from its start, m.
double length_of(const Pose3& motion);
/// How far it turns about any axis, rad.
double turn_of(const Pose3& motion);

/// Of a twist: x, y, z, then rotation about them. Row by row.
using Covariance = std::array<double, 36>;

Covariance diagonal_covariance(const Twist& sigmas);

struct UncertainPose {
  Pose3 mean;
  Covariance covariance{};

  /// Along the least certain horizontal direction, m.
  double position_sigma() const;
  double yaw_sigma() const { return std::sqrt(covariance.back()); }
  UncertainPose inverse() const;
  /// Compounds two independent estimates, to first order.
  UncertainPose operator*(const UncertainPose& other) const;
};

}  // namespace retrace
