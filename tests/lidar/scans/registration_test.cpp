#include "retrace/lidar/scans/registration.hpp"

#include <gtest/gtest.h>

#include "lidar/surfaces.hpp"
#include "retrace/core/random.hpp"

namespace retrace::lidar {
namespace {

using testing::Cloud;

constexpr Twist kLooseSigmas{.linear = {0.3, 0.3, 0.3}, .angular = {0.03, 0.03, 0.03}};

Cloud walled_yard(float height) {
  Cloud cloud = height > 0 ? testing::level_ground(6, 0.15F) : Cloud{};
  const float spacing = height > 0 ? 0.15F : 0.03F;
  for (const float side : {-6.0F, 6.0F}) {
    testing::add_sheet(cloud, {-6, side, 0}, {.x = 12}, {.z = height}, spacing);
    testing::add_sheet(cloud, {side, -6, 0}, {.y = 12}, {.z = height}, spacing);
  }
  return cloud;
}

Cloud passage(float length, float height) {
  Cloud cloud;
  const float spacing = height > 0 ? 0.15F : 0.03F;
  for (const float side : {-1.5F, 1.5F}) {
    testing::add_sheet(cloud, {-length / 2, side, 0}, {.x = length}, {.z = height}, spacing);
  }
  if (height > 0) {
    testing::add_sheet(cloud, {-length / 2, -1.5F, 0}, {.x = length}, {.y = 3}, spacing);
  }
  return cloud;
}

Cloud with_noise(Cloud cloud, bool planar, std::uint64_t seed) {
  Random random(seed);
  for (Point3f& point : cloud) {
    point = point +
            to_point({random.normal(0.01), random.normal(0.01), planar ? 0 : random.normal(0.01)});
  }
  return cloud;
}

/// Matches `scene` as seen from `truth` against `mapped`, from a guess of no motion.
Registration match(const Cloud& mapped, const Cloud& scene, const Pose3& truth, bool planar) {
  const double cell = planar ? 0.1 : 0.3;
  SurfaceMap map(with_noise(mapped, planar, 1), cell, planar);
  const Scan scan = thin(
      {.planar = planar, .points = testing::seen_from(truth, with_noise(scene, planar, 2))}, cell);
  return register_scan(scan.samples, map,
                       {.T_map_robot = {.covariance = diagonal_covariance(kLooseSigmas)}});
}

TEST(Registration, FindsAllSixDirectionsDespiteSomethingNew) {
  const Pose3 truth = Pose3::from_euler({0.3, -0.2, 0.1}, {0.02, -0.03, 0.05});
  Cloud scene = walled_yard(3);
  testing::add_box(scene, {5, -3, 0}, {0.6F, 4, 2}, 0.1F);
  const Registration found = match(walled_yard(3), scene, truth, false);
  EXPECT_LT(length_of(truth.inverse() * found.T_map_robot.mean), 0.01);
  EXPECT_LT(turn_of(truth.inverse() * found.T_map_robot.mean), 0.002);
  EXPECT_EQ(found.weak_directions, 0);
  EXPECT_LT(found.T_map_robot.position_sigma(), 0.02);
  EXPECT_GT(found.fit, 0.75);
  EXPECT_LT(found.fit, 0.97);
}

TEST(Registration, APlanarMapGivesAPlanarPose) {
  const Pose3 truth = Pose3::from_planar({{0.3, -0.2}, 0.05});
  const Registration found = match(walled_yard(0), walled_yard(0), truth, true);
  EXPECT_LT(length_of(truth.inverse() * found.T_map_robot.mean), 0.005);
  EXPECT_EQ(found.T_map_robot.mean.position.z, 0);
  EXPECT_EQ(found.weak_directions, 0);
}

TEST(Registration, LeavesTheLengthOfACorridorOrTunnelToThePrior) {
  for (const float height : {0.0F, 2.5F}) {
    const Pose3 truth = Pose3::from_planar({{0.25, 0.15}, 0.02});
    const Registration found = match(passage(30, height), passage(20, height), truth, height == 0);
    EXPECT_GE(found.weak_directions, 1) << height;
    EXPECT_NEAR(found.T_map_robot.mean.planar().yaw, 0.02, 0.002);
    EXPECT_NEAR(found.T_map_robot.mean.position.x, 0, 0.02);
    EXPECT_NEAR(found.T_map_robot.mean.position.y, 0.15, 0.01);
    EXPECT_NEAR(found.T_map_robot.position_sigma(), 0.3, 0.01);
  }
}

TEST(Registration, AnOpenFieldFixesOnlyHeightAndTiltButHillsFixAll) {
  const Pose3 truth = Pose3::from_euler({0.2, 0.1, 0.1}, {0.02, 0, 0.02});
  const Cloud field = testing::level_ground(10, 0.2F);
  const Registration level = match(field, field, truth, false);
  EXPECT_EQ(level.weak_directions, 3);
  EXPECT_NEAR(level.T_map_robot.mean.position.z, 0.1, 0.01);
  EXPECT_LT(norm(level.T_map_robot.mean.planar().position), 0.02);

  const Cloud hills = testing::ground_of(
      10, 0.2F, [](double x, double y) { return 0.6 * std::sin(x / 2) + 0.6 * std::cos(y / 2); });
  const Registration rolling = match(hills, hills, truth, false);
  EXPECT_EQ(rolling.weak_directions, 0);
  EXPECT_LT(length_of(truth.inverse() * rolling.T_map_robot.mean), 0.02);
}

TEST(Registration, AScanThatMeetsNothingLeavesThePriorAsItWas) {
  const Registration found = match(walled_yard(3), walled_yard(3), {.position = {.z = 50}}, false);
  EXPECT_EQ(found.fit, 0);
  EXPECT_EQ(found.weak_directions, 6);
  EXPECT_EQ(length_of(found.T_map_robot.mean), 0);
}

TEST(Registration, LearnsTheSpinThatBentASweep) {
  constexpr Twist kSpin{.angular = {.z = 0.6}};
  Returns returns;
  for (const Point3f& point : walled_yard(3)) {
    const double time = 0.1 * (angle_of(from_above(point)) - kPi) / (2 * kPi);
    returns.points.push_back(
        to_point(exp_se3(time * kSpin).inverse() * Vec3{point.x, point.y, point.z}));
    returns.times.push_back(static_cast<float>(time));
  }
  SurfaceMap map(walled_yard(3), 0.3, false);
  const Registration found =
      register_scan(thin(returns, 0.3).samples, map,
                    {.T_map_robot = {.covariance = diagonal_covariance(kLooseSigmas)},
                     .angular_velocity_sigma = 0.3});
  EXPECT_NEAR(found.velocity.angular.z, 0.6, 0.05);
  EXPECT_LT(turn_of(found.T_map_robot.mean), 0.003);
}

}  // namespace
}  // namespace retrace::lidar
