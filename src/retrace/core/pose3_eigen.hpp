#pragma once

#include <Eigen/Geometry>

#include "retrace/core/pose3.hpp"

namespace retrace {

inline Eigen::Vector3d to_eigen(Vec3 v) { return {v.x, v.y, v.z}; }
inline Eigen::Quaterniond to_eigen(Quaternion q) { return {q.w, q.x, q.y, q.z}; }
inline Eigen::Isometry3d to_eigen(const Pose3& pose) {
  Eigen::Isometry3d transform = Eigen::Isometry3d::Identity();
  transform.linear() = to_eigen(pose.rotation).toRotationMatrix();
  transform.translation() = to_eigen(pose.position);
  return transform;
}

inline Vec3 to_vec3(const Eigen::Vector3d& v) { return {v.x(), v.y(), v.z()}; }
inline Quaternion to_quaternion(const Eigen::Quaterniond& q) {
  const Eigen::Quaterniond unit = q.normalized();
  return {.x = unit.x(), .y = unit.y(), .z = unit.z(), .w = unit.w()};
}

}  // namespace retrace
