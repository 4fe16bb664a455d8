#include "retrace/lidar/scans/returns.hpp"

#include <gtest/gtest.h>

#include <limits>

#include "lidar/surfaces.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/lidar/scans/range_image.hpp"
#include "retrace/lidar/terrain/sight.hpp"

namespace retrace::lidar {
namespace {

constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr float kNan = std::numeric_limits<float>::quiet_NaN();

Robot mounting(Vec3 position, Vec3 roll_pitch_yaw = {}) {
  return {.footprint = Footprint::box(-0.5, 0.5, 0.3),
          .T_robot_sensor = Pose3::from_euler(position, roll_pitch_yaw)};
}

Observation fan(double first, double step, std::vector<float> ranges) {
  return {.scan = LaserScan{.angle_min = first,
                            .angle_increment = step,
                            .range_min = 0.1,
                            .range_max = 10,
                            .ranges = std::move(ranges)}};
}

Returns returns_for(const Observation& observation, const Robot& robot = {}) {
  return checked(returns_of(observation, checked(sensor_of(observation)), robot, {}));
}

TEST(LaserReturns, OnlyRangesWithinTheLimitsAreObstaclesAndOnlyInfinityIsFree) {
  const Sighting sighting =
      checked(sight(fan(0, 0.1, {kNan, -kInfinity, 0, -1, 0.05F, 10.5F, kInfinity, 3}), {}, {}));
  ASSERT_EQ(sighting.points.size(), 1U);
  EXPECT_LT(distance(sighting.points[0].position, 3 * unit_vector(0.7)), 1e-5);
  for (int beam = 0; beam < 6; ++beam) EXPECT_EQ(sighting.rays[beam].far, 0) << beam;
  EXPECT_NEAR(sighting.rays[6].far, 10, 1e-5);
  EXPECT_NEAR(sighting.rays[7].far, 3, 1e-5);
}

TEST(LaserReturns, TheLengthOfTheArrayDecidesTheBeams) {
  for (const int beams : {0, 1, 180, 181}) {
    const Returns returns = returns_for(fan(-kPi / 2, kPi / 180, std::vector(beams, 2.0F)));
    ASSERT_EQ(std::ssize(returns.points), beams);
    if (beams == 0) continue;
    EXPECT_NEAR(angle_of(from_above(returns.points.back())), (beams - 91) * kPi / 180, 1e-6);
  }
}

TEST(LaserReturns, PointsAndRaysObeyTheMountAndTheSenseOfTheSweep) {
  struct Case {
    Vec3 roll_pitch_yaw;
    double step = 0;
    double bearing = 0;
  };
  for (const auto& [angles, step, bearing] : {Case{{0, 0, 0}, 0.25, 0.5},
                                              {{0, 0, 0}, -0.25, -0.5},
                                              {{kPi, 0, 0}, 0.25, -0.5},
                                              {{0, 0, kPi}, 0.25, kPi + 0.5},
                                              {{0, kPi, 0}, 0.25, kPi - 0.5}}) {
    const Sighting sighting = checked(sight(fan(0, step, {kInfinity, kInfinity, 2, kInfinity}),
                                            mounting({0.4, 0.1, 0.3}, angles), {}));
    ASSERT_EQ(sighting.points.size(), 1U);
    EXPECT_LT(distance(sighting.points[0].position, Vec2{0.4, 0.1} + 2 * unit_vector(bearing)),
              1e-5);
    const long ray = std::lround(wrap_angle(bearing - sighting.first_bearing) / 0.25);
    EXPECT_NEAR(sighting.rays.at(ray).far, 2, 1e-5) << bearing;
  }
}

TEST(LaserReturns, ATiltedLaserTakesNeitherTheFloorNorTheCeilingForAnObstacle) {
  const auto obstacles = [](double pitch, double range) {
    const Robot robot = mounting({0.5, 0, 0.5}, {0, pitch, 0});
    return returns_for(fan(0, 0.1, {static_cast<float>(range)}), robot).points;
  };
  EXPECT_TRUE(obstacles(0.2, 0.5 / std::sin(0.2)).empty());
  EXPECT_TRUE(obstacles(-0.2, 1.5 / std::sin(0.2)).empty());
  ASSERT_EQ(obstacles(0.2, 1).size(), 1U);
  EXPECT_NEAR(obstacles(0.2, 1)[0].x, 0.5 + std::cos(0.2), 1e-5);
}

TEST(LaserReturns, TheRobotsOwnBodyIsNeitherAnObstacleNorFreeSpace) {
  const Sighting sighting = checked(sight(fan(0, kPi, {0.2F, 0.7F}), mounting({0.4, 0, 0.3}), {}));
  ASSERT_EQ(sighting.points.size(), 1U);
  EXPECT_NEAR(sighting.points[0].position.x, 0.6, 1e-5);
  EXPECT_EQ(sighting.rays[1].far, 0);
}

TEST(LaserReturns, ASweepIsStraightenedByItsBeamsTimes) {
  // At 2 m/s towards a wall that is 5 m away at the observation's time.
  std::vector<float> ranges(11);
  for (int beam = 0; beam < 11; ++beam) {
    ranges[beam] = static_cast<float>((5 - 2 * (0.02 * beam - 0.2)) / std::cos(0.1 * beam - 0.5));
  }
  Observation observation = fan(-0.5, 0.1, ranges);
  checked(observation.scan).time_offset = -0.2;
  checked(observation.scan).time_increment = 0.02;
  observation.velocity = {.speed = 2};
  const Sighting sighting = checked(sight(observation, {}, {}));
  ASSERT_EQ(sighting.points.size(), 11U);
  for (const SolidPoint& point : sighting.points) EXPECT_NEAR(point.position.x, 5, 1e-4);
}

TEST(LaserReturns, AFarWallThatJumpsAboutIsTheGroundAndOneThatHoldsStillIsNot) {
  const Robot robot = mounting({0, 0, 0.3});
  const auto solids_after = [&](const std::vector<double>& distances) {
    GroundStrikes strikes(robot);
    std::size_t solids = 0;
    for (const double away : distances) {
      std::vector<float> ranges(101);
      for (int beam = 0; beam < 101; ++beam)
        ranges[beam] = static_cast<float>(away / std::cos(0.008 * beam - 0.4));
      solids = checked(sight(fan(-0.4, 0.008, ranges), robot, {}, &strikes)).points.size();
    }
    return solids;
  };
  EXPECT_EQ(solids_after({8, 8, 8}), 101U);
  EXPECT_EQ(solids_after({8, 8.7, 8.2}), 0U);
  EXPECT_EQ(solids_after({3, 3.7, 3.2}), 101U) << "what is near is solid however it moves";
}

TEST(CloudReturns, TheFullMountIsAppliedAndTheBodyAndPlaceholdersAreDropped) {
  const Robot robot = mounting({0.2, 0, 1}, {kPi, 0.3, 2});
  testing::Cloud cloud = testing::seen_from(robot.T_robot_sensor, {{-0.3F, 0.1F, 0.6F}, {4, 1, 2}});
  cloud.insert(cloud.end(), {{}, {1e30F, 0, 0}});
  const Returns returns =
      returns_for({.cloud = PointCloud{cloud, {0.01F, 0.02F, 0.03F, 0.04F}}}, robot);
  ASSERT_EQ(returns.points.size(), 1U);
  EXPECT_LT(norm(returns.points[0] - Point3f{4, 1, 2}), 1e-5);
  EXPECT_EQ(returns.times, std::vector{0.02F});
}

TEST(CloudReturns, TimesThatSayNothingOrCannotBeSecondsMoveNoPoint) {
  const std::vector<std::vector<float>> cases{
      {},           {0.05F},        {0.05F, 0.05F, 0.05F}, {0, 5e7F, 1e8F}, {0, kInfinity, 0.1F},
      {kNan, 0, 1}, {0, kNan, 0.1F}};
  for (const std::vector<float>& times : cases) {
    Returns returns = returns_for({.cloud = PointCloud{testing::Cloud(3, {5, 0, 0}), times}});
    deskew(returns, {.linear = {.x = 2}});
    for (const Point3f& point : returns.points) EXPECT_EQ(point.x, 5);
  }
}

TEST(CloudReturns, DeskewingUndoesTheMotionForTimesOfEitherSignInAnyOrder) {
  constexpr Twist kVelocity{.linear = {3, 0, 0.2}, .angular = {0.2, -0.1, 1}};
  constexpr Vec3 kCorner{12, -7, 2};
  PointCloud cloud{.times = {0.04F, -0.1F, 0, 0.1F, -0.03F}};
  for (const float time : cloud.times) {
    cloud.points.push_back(to_point(exp_se3(time * kVelocity).inverse() * kCorner));
  }
  Returns returns = returns_for({.cloud = cloud});
  deskew(returns, kVelocity);
  for (const Point3f& point : returns.points) EXPECT_LT(norm(point - to_point(kCorner)), 0.005);
}

TEST(RangeImage, TellsWhatWasSeenFromWhatWasSeenThroughOrHidden) {
  const RangeImage image(returns_for(fan(-1, 0.01, std::vector(200, 4.0F))));
  EXPECT_EQ(image.testimony({4.05F, 0, 0}, 0.1F), Testimony::present);
  EXPECT_EQ(image.testimony({2, 0, 0}, 0.1F), Testimony::absent);
  EXPECT_EQ(image.testimony({6, 0, 0}, 0.1F), Testimony::none);
  EXPECT_EQ(image.testimony({-2, 0, 0}, 0.1F), Testimony::none);
}

TEST(Sight, WithNoMapABoxCountsButNotASlopeABranchOrDust) {
  const Robot robot = mounting({0, 0, 0.8}, {0, 0.1, 0});
  testing::Cloud cloud = testing::ground_of(6, 0.1F, [](double x, double) { return 0.2 * x; });
  testing::add_box(cloud, {3, 1, 0.6F}, {0.4F, 0.4F, 0.5F}, 0.05F);
  testing::add_box(cloud, {2, -2, 1.8F}, {0.2F, 4, 0.2F}, 0.05F);
  cloud.push_back({2, -1, 0.9F});
  const Sighting sighting = checked(
      sight({.cloud = PointCloud{testing::seen_from(robot.T_robot_sensor, cloud)}}, robot, {}));
  EXPECT_GT(sighting.points.size(), 20U);
  for (const SolidPoint& point : sighting.points) {
    EXPECT_LT(distance(point.position, {3.2, 1.2}), 0.35);
  }
}

}  // namespace
}  // namespace retrace::lidar
