#include "retrace/core/pose3.hpp"

#include <algorithm>

#include "retrace/core/pose3_eigen.hpp"

namespace retrace {

Pose3 Pose3::from_euler(Vec3 position, Vec3 roll_pitch_yaw) {
  return {position, to_quaternion(Eigen::AngleAxisd(roll_pitch_yaw.z, Eigen::Vector3d::UnitZ()) *
                                  Eigen::AngleAxisd(roll_pitch_yaw.y, Eigen::Vector3d::UnitY()) *
                                  Eigen::AngleAxisd(roll_pitch_yaw.x, Eigen::Vector3d::UnitX()))};
}

Pose3 Pose3::from_planar(const Pose2& pose) {
  return {{pose.position.x, pose.position.y, 0},
          {.z = std::sin(pose.yaw / 2), .w = std::cos(pose.yaw / 2)}};
}

Vec3 Pose3::roll_pitch_yaw() const {
  const Eigen::Matrix3d r = to_eigen(rotation).toRotationMatrix();
  return {std::atan2(r(2, 1), r(2, 2)), std::asin(std::clamp(-r(2, 0), -1.0, 1.0)),
          std::atan2(r(1, 0), r(0, 0))};
}

Pose2 Pose3::planar() const { return {{position.x, position.y}, roll_pitch_yaw().z}; }

Pose3 Pose3::inverse() const {
  const Eigen::Quaterniond back = to_eigen(rotation).conjugate();
  return {to_vec3(-(back * to_eigen(position))), to_quaternion(back)};
}

Vec3 Pose3::operator*(Vec3 point) const {
  return to_vec3(to_eigen(rotation) * to_eigen(point) + to_eigen(position));
}

Pose3 Pose3::operator*(const Pose3& other) const {
  return {*this * other.position, to_quaternion(to_eigen(rotation) * to_eigen(other.rotation))};
}

}  // namespace retrace
