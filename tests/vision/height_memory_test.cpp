#include "retrace/vision/height_memory.hpp"

#include <gtest/gtest.h>

#include <functional>

namespace retrace::testing {
namespace {

constexpr double kSpot = 4;

/// Drives 8 m along x and sees the ground from `from` to `to` metres ahead, but none within 1 m.
/// `height_at` takes the place and the robot's position. Returns what is kept of `kSpot`.
HeightPatch::Cell remembered(double from, double to,
                             const std::function<double(double, double)>& height_at) {
  constexpr double kStep = 0.25;
  constexpr double kSample = 0.02;
  vision::HeightMemory memory;
  for (int step = 0; step <= 32; ++step) {
    const double robot = step * kStep;
    std::vector<Point3f> points;
    for (int sample = 0; from + sample * kSample < to; ++sample) {
      const double ahead = from + sample * kSample;
      if (std::abs(ahead) < 1) continue;
      points.push_back(to_point({ahead, 0.05, height_at(robot + ahead, robot)}));
    }
    memory.add({{kStep, 0, 0}}, points);
  }
  const HeightPatch patch = memory.patch({{8 - kSpot, 0, 0}}, 1);
  return patch.cells.at(patch.index_of({0.05, 0.05}).value_or(-1));
}

TEST(HeightMemory, SomeoneWhoWalksBehindWasNotDrivenOver) {
  for (const double gap : {1.5, 2.5, 3.5}) {
    const HeightPatch::Cell cell = remembered(-4, 4, [gap](double place, double robot) {
      return std::abs(robot - gap - place) < 0.3 ? 0.8 : 0.1;
    });
    EXPECT_TRUE(cell.is_seen) << gap;
    EXPECT_FLOAT_EQ(cell.height, 0.1F) << gap;
  }
}

TEST(HeightMemory, WhatLeftBeforeTheRobotCameWasNotDrivenOver) {
  const auto height_at = [](double /*place*/, double robot) { return robot < 2 ? 0.8 : 0.1; };
  EXPECT_FLOAT_EQ(remembered(-4, 4, height_at).height, 0.1F);
}

TEST(HeightMemory, ASensorThatFacesBackOrForwardStillLearnsTheGround) {
  const auto grass = [](double /*place*/, double /*robot*/) { return 0.3; };
  EXPECT_FLOAT_EQ(remembered(-4, 0, grass).height, 0.3F);
  EXPECT_FLOAT_EQ(remembered(0, 4, grass).height, 0.3F);
}

}  // namespace
}  // namespace retrace::testing
