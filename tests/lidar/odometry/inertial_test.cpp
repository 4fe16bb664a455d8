#include "retrace/lidar/odometry/inertial.hpp"

#include <gtest/gtest.h>

#include "retrace/core/checked.hpp"

namespace retrace::lidar {
namespace {

TEST(Inertial, AJoltDuringASweepIsTakenOut) {
  constexpr double kSweep = 0.1;
  const auto pitch_at = [](double t) { return 0.02 * (1 - std::cos(2 * kPi * t / kSweep)); };
  Returns returns;
  std::vector<GyroSample> samples;
  for (int i = 0; i <= 40; ++i) {
    const double t = kSweep * i / 40;
    returns.points.push_back(
        to_point(Pose3::from_euler({}, {.y = pitch_at(t)}).inverse() * Vec3{.x = 10}));
    returns.times.push_back(static_cast<float>(t));
    samples.push_back({t, {.y = (pitch_at(t + 1e-6) - pitch_at(t)) / 1e-6}});
  }
  ASSERT_GT(returns.points[20].z, 0.3);
  Returns unspanned = returns;
  EXPECT_FALSE(remove_jolts(unspanned, std::span(samples).first(10), {}));
  EXPECT_NEAR(checked(remove_jolts(returns, samples, {})).y, 0, 0.01);
  for (const Point3f& point : returns.points) EXPECT_NEAR(point.z, 0, 0.02);
}

TEST(Inertial, AnAccelerometerThatReadsInUnitsOfGIsNotBelieved) {
  Gravity sound({});
  Gravity scaled({});
  for (int i = 0; i < 30; ++i) {
    sound.add(Vec3{.x = 0.98, .z = 9.76}, {}, 0.1);
    scaled.add(Vec3{.x = 0.1, .z = 1}, {}, 0.1);
  }
  EXPECT_NEAR(checked(sound.up()).x, 0.1, 0.005);
  EXPECT_FALSE(scaled.up());
}

}  // namespace
}  // namespace retrace::lidar
