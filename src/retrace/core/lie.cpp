#include "retrace/core/lie.hpp"

#include "retrace/core/pose3_eigen.hpp"

namespace retrace {
namespace {

using CovarianceMatrix = Eigen::Matrix<double, 6, 6, Eigen::RowMajor>;

/// Below this angle the closed forms lose more to rounding than their limits do to truncation.
constexpr double kTinyAngle = 1e-4;

}  // namespace

Pose3 exp_se3(const Twist& twist) {
  const Eigen::Vector3d v = to_eigen(twist.linear);
  const Eigen::Vector3d w = to_eigen(twist.angular);
  const double angle = w.norm();
  const bool tiny = angle < kTinyAngle;
  const double half_sinc = tiny ? 0.5 : std::sin(angle / 2) / angle;
  const double second = tiny ? 1.0 / 6 : (angle - std::sin(angle)) / (angle * angle * angle);
  const Eigen::Vector3d axis = half_sinc * w;
  return {to_vec3(v + 2 * square(half_sinc) * w.cross(v) + second * w.cross(w.cross(v))),
          to_quaternion({std::cos(angle / 2), axis.x(), axis.y(), axis.z()})};
}

Twist log_se3(const Pose3& pose) {
  const double angle = turn_of(pose);
  const bool tiny = angle < kTinyAngle;
  const double scale = tiny ? 2 : angle / std::sin(angle / 2);
  const Eigen::Vector3d w = std::copysign(scale, pose.rotation.w) * to_eigen(pose.rotation).vec();
  const Eigen::Vector3d t = to_eigen(pose.position);
  const double second = tiny ? 1.0 / 12 : (1 - angle / 2 / std::tan(angle / 2)) / square(angle);
  return {to_vec3(t - 0.5 * w.cross(t) + second * w.cross(w.cross(t))), to_vec3(w)};
}

double length_of(const Pose3& motion) { return to_eigen(motion.position).norm(); }

double turn_of(const Pose3& motion) {
  return 2 * std::atan2(to_eigen(motion.rotation).vec().norm(), std::abs(motion.rotation.w));
}

Covariance diagonal_covariance(const Twist& sigmas) {
  const auto& [v, w] = sigmas;
  Covariance covariance{};
  std::size_t index = 0;
  for (const double sigma : {v.x, v.y, v.z, w.x, w.y, w.z}) {
    covariance[index] = square(sigma);
    index += 7;
  }
  return covariance;
}

double UncertainPose::position_sigma() const {
  const double xx = covariance[0];
  const double yy = covariance[7];
  return std::sqrt((xx + yy) / 2 + std::hypot((xx - yy) / 2, covariance[1]));
}

UncertainPose UncertainPose::inverse() const {
  return UncertainPose{.covariance = covariance} * UncertainPose{.mean = mean.inverse()};
}

UncertainPose UncertainPose::operator*(const UncertainPose& other) const {
  const Pose3 back = other.mean.inverse();
  const Eigen::Matrix3d rotation = to_eigen(back.rotation).toRotationMatrix();
  CovarianceMatrix adjoint = CovarianceMatrix::Zero();
  adjoint.topLeftCorner<3, 3>() = adjoint.bottomRightCorner<3, 3>() = rotation;
  for (int axis = 0; axis < 3; ++axis) {
    adjoint.block<3, 1>(0, 3 + axis) = to_eigen(back.position).cross(rotation.col(axis));
  }
  UncertainPose result{mean * other.mean, other.covariance};
  const CovarianceMatrix half = adjoint * CovarianceMatrix(covariance.data());
  CovarianceMatrix::Map(result.covariance.data()) += half * adjoint.transpose();
  return result;
}

}  // namespace retrace
