#include "retrace/lidar/odometry/motion_model.hpp"

#include <gtest/gtest.h>

#include "retrace/core/checked.hpp"

namespace retrace::lidar {
namespace {

constexpr Pose3 kStride{.position = {.x = 0.1}};

Observation wheels_at(double x) { return {.odom = Pose2{{5, 5}, 2} * Pose2{{x, 0}}}; }

/// A model that has seen one second at 1 m/s.
MotionModel under_way(const Pose3& T_robot_gyro = {}) {
  MotionModel model(T_robot_gyro, 0.1, false);
  for (int i = 0; i <= 10; ++i) {
    model.predict(wheels_at(0.1 * i), 0.1 * i);
    model.confirm(i > 0 ? kStride : Pose3{});
  }
  return model;
}

TEST(MotionModel, BelievesTheWheelsUnlessTheyLeap) {
  const MotionGuess steady = under_way().predict(wheels_at(1.12), 1.1);
  EXPECT_TRUE(steady.measured);
  EXPECT_NEAR(steady.motion.mean.position.x, 0.12, 1e-9);

  const MotionGuess leap = under_way().predict(wheels_at(1.7), 1.1);
  EXPECT_FALSE(leap.measured);
  EXPECT_NEAR(leap.motion.mean.position.x, 0.1, 1e-9);
  EXPECT_NEAR(checked(leap.rival).mean.position.x, 0.7, 1e-9);
}

TEST(MotionModel, OdometrySlowerThanTheScansIsNotCountedTwice) {
  MotionModel model = under_way();
  model.confirm(model.predict({}, 1.1).motion.mean);
  EXPECT_NEAR(model.predict(wheels_at(1.2), 1.2).motion.mean.position.x, 0.1, 1e-9);
}

TEST(MotionModel, AGyroOverrulesTheWheelsTurnThroughItsMountButNotAtRest) {
  const Pose3 upside_down = Pose3::from_euler({}, {kPi, 0, 0});
  const auto turn_at = [&](double x) {
    Observation observation = wheels_at(x);
    observation.gyro = Vec3{.z = -0.5};
    return under_way(upside_down).predict(observation, 1.1).motion.mean.planar().yaw;
  };
  EXPECT_NEAR(turn_at(1.1), 0.05, 1e-9);
  EXPECT_NEAR(turn_at(1.0), 0, 1e-9);
}

TEST(MotionModel, StampsThatComeInBurstsDoNotFlingTheGuessAbout) {
  MotionModel model({}, 0.1, true);
  for (int i = 0; i < 200; ++i) {
    const double stamp = 0.1 * i + (i % 2 == 0 ? 0.095 : 0);
    const double guess = model.predict({}, stamp).motion.mean.position.x;
    model.confirm(kStride);
    if (i < 150) continue;
    EXPECT_NEAR(guess, 0.1, 0.02) << i;
  }
}

}  // namespace
}  // namespace retrace::lidar
