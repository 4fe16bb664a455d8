#include "retrace/core/lie.hpp"

#include <gtest/gtest.h>

#include "retrace/core/random.hpp"

namespace retrace {
namespace {

std::array<double, 6> entries_of(const Twist& twist) {
  const auto& [v, w] = twist;
  return {v.x, v.y, v.z, w.x, w.y, w.z};
}

Twist draw_twist(Random& random, const Twist& sigmas) {
  const auto draw = [&](Vec3 sigma) {
    return Vec3{random.normal(sigma.x), random.normal(sigma.y), random.normal(sigma.z)};
  };
  return {draw(sigmas.linear), draw(sigmas.angular)};
}

/// Holds a stated covariance against the scatter of poses that `draw` gives.
template <typename Draw>
void expect_scatter(const UncertainPose& stated, const Draw& draw) {
  constexpr int kDraws = 20000;
  Covariance scatter{};
  for (int i = 0; i < kDraws; ++i) {
    const std::array<double, 6> error = entries_of(log_se3(stated.mean.inverse() * draw()));
    for (std::size_t k = 0; k < 36; ++k) scatter[k] += error[k / 6] * error[k % 6] / kDraws;
  }
  for (std::size_t k = 0; k < 36; ++k) {
    const double scale = std::sqrt(scatter[7 * (k / 6)] * scatter[7 * (k % 6)]);
    EXPECT_NEAR(stated.covariance[k], scatter[k], 0.04 * scale) << "entry " << k;
  }
}

TEST(Lie, LogUndoesExpFromNoTurnToAlmostHalfATurn) {
  for (const double angle : {0.0, 1e-9, 0.99e-4, 1.01e-4, 0.3, 3.14}) {
    const Twist twist{.linear = {1, -2, 0.5}, .angular = {0.6 * angle, 0, -0.8 * angle}};
    const std::array<double, 6> again = entries_of(log_se3(exp_se3(twist)));
    for (std::size_t k = 0; k < 6; ++k) EXPECT_NEAR(again[k], entries_of(twist)[k], 1e-8) << angle;
    EXPECT_NEAR(turn_of(exp_se3(twist)), angle, 1e-9);
  }
}

TEST(Lie, AConstantTwistDrivesAnArc) {
  const Pose2 end = exp_se3({.linear = {.x = 3}, .angular = {.z = 1.2}}).planar();
  EXPECT_LT(distance(end.position, arc(3, 1.2).position), 1e-12);
  EXPECT_NEAR(end.yaw, 1.2, 1e-12);
}

TEST(Lie, BothSignsOfAQuaternionHaveOneLogarithm) {
  const Pose3 pose = Pose3::from_euler({1, 2, 3}, {0.2, -0.4, 2});
  const auto [x, y, z, w] = pose.rotation;
  EXPECT_EQ(entries_of(log_se3({pose.position, {-x, -y, -z, -w}})), entries_of(log_se3(pose)));
}

TEST(UncertainPose, ProductsAndInversesScatterAsTheySay) {
  constexpr Twist kFirst{.linear = {0.02, 0.01, 0.03}, .angular = {0.004, 0.002, 0.01}};
  constexpr Twist kSecond{.linear = {0.01, 0.04, 0.01}, .angular = {0.001, 0.005, 0.003}};
  const UncertainPose a{Pose3::from_euler({3, 1, 0}, {0.1, 0.2, 1}), diagonal_covariance(kFirst)};
  const UncertainPose b{Pose3::from_euler({5, -2, 1}, {0, -0.3, 2}), diagonal_covariance(kSecond)};
  Random random(1);
  const auto some_a = [&] { return a.mean * exp_se3(draw_twist(random, kFirst)); };
  expect_scatter(a.inverse(), [&] { return some_a().inverse(); });
  expect_scatter(a * b, [&] {
    const Pose3 first = some_a();
    return first * b.mean * exp_se3(draw_twist(random, kSecond));
  });
}

TEST(UncertainPose, PositionSigmaIsTheWorstWhicheverWayTheRobotFaces) {
  const UncertainPose pose{.covariance = diagonal_covariance({.linear = {0.3, 0.1, 5}})};
  const UncertainPose turn{.mean = Pose3::from_planar({.yaw = 0.7})};
  EXPECT_NEAR((pose * turn).position_sigma(), 0.3, 1e-12);
}

}  // namespace
}  // namespace retrace
