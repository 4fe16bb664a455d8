#include "retrace/safety/safety_monitor.hpp"

#include <gtest/gtest.h>

#include "retrace/core/checked.hpp"
#include "support/routes.hpp"

namespace retrace {
namespace {

constexpr double kHold = 0.1;

TEST(Braking, NeedsTheWholeStoppingDistance) {
  const auto passes = [](double gap) {
    const std::vector<Vec2> ahead{{0.45 + gap, 0.1}};
    return can_brake_before(ahead, testing::skid_steer(), {.speed = 1}, {.speed = 1}, kHold, 0.02);
  };
  // 0.1 m while the command holds, 0.5 m of braking, a little for the lag, and the gap.
  EXPECT_FALSE(passes(0.62));
  EXPECT_TRUE(passes(0.7));
}

TEST(Braking, CountsTheDeadTime) {
  Robot robot = testing::skid_steer();
  robot.delay = 0.4;
  const auto passes = [&](double gap) {
    const std::vector<Vec2> ahead{{0.45 + gap, 0.1}};
    return can_brake_before(ahead, robot, {.speed = 1}, {.speed = 1}, kHold, 0.02);
  };
  EXPECT_FALSE(passes(1.02));
  EXPECT_TRUE(passes(1.12));
}

TEST(Braking, SweepsTheCornersOfATurnOnTheSpot) {
  const std::vector<Vec2> beside{{0.35, 0.38}};
  const Robot robot = testing::skid_steer();
  EXPECT_FALSE(can_brake_before(beside, robot, {.turn = 1}, {.turn_rate = 1}, kHold, 0.02));
  EXPECT_TRUE(can_brake_before(beside, robot, {.speed = 1}, {.speed = 1}, kHold, 0.02));
}

TEST(Braking, LetsTheRobotLeaveWhatItTouches) {
  const std::vector<Vec2> touching{{0.455, 0}};
  EXPECT_TRUE(can_brake_before(touching, testing::skid_steer(), {}, {.speed = -0.2}, kHold, 0.02));
  EXPECT_FALSE(can_brake_before(touching, testing::skid_steer(), {}, {.speed = 0.2}, kHold, 0.02));
}

class Monitor : public ::testing::Test {
 protected:
  /// One step at half a metre a second. Returns the reason for a stop, or "passed".
  std::string step(const Observation& observation, const Command& command = {.speed = 0.5}) {
    now_.t += 0.1;
    checked(now_.pose).position.x += moves_ ? 0.05 : 0;
    monitor_.observe(observation, observation.scan ? std::optional(sighting_) : std::nullopt, now_);
    return monitor_.check(command).value_or(Veto{"passed"}).reason;
  }

  const Observation healthy_{.odom = Pose2{}, .scan = LaserScan{}};
  Sighting sighting_;
  Circumstances now_{.momentum = {.speed = 0.5}, .pose = Pose2{}};
  bool moves_ = true;
  SafetyMonitor monitor_{testing::skid_steer(), {}};
};

TEST_F(Monitor, StopsCommandsThatAreNotFiniteOrBeyondLimits) {
  EXPECT_EQ(step(healthy_, {.turn_rate = NAN}), "the command is not finite");
  for (const Command& command :
       {Command{.speed = 1.3}, Command{.speed = -0.6}, Command{.turn_rate = -2}}) {
    EXPECT_EQ(step(healthy_, command), "the command is beyond the robot's limits");
  }
  EXPECT_EQ(step(healthy_), "passed");
}

TEST_F(Monitor, StopsOnSilentSensorsAndResumes) {
  EXPECT_EQ(step({}), "no scan has arrived yet");
  EXPECT_EQ(step(healthy_), "passed");
  for (int i = 0; i < 4; ++i) EXPECT_EQ(step({.odom = Pose2{}}), "passed");
  EXPECT_EQ(step({.odom = Pose2{}}), "no scan for 0.5 s");
  for (int i = 0; i < 4; ++i) EXPECT_EQ(step({.scan = LaserScan{}}), "passed");
  EXPECT_EQ(step({.scan = LaserScan{}}), "no odometry for 0.5 s");
  EXPECT_EQ(step(healthy_), "passed");
}

TEST_F(Monitor, CarriesTheLastScanAlongBetweenScans) {
  sighting_.points = {{{0.8, 0}}};
  EXPECT_EQ(step(healthy_), "passed");
  step({.odom = Pose2{}});
  step({.odom = Pose2{}});
  EXPECT_EQ(step({.odom = Pose2{}}), "something is within the braking distance");
}

TEST_F(Monitor, KeepsWhatWasLastSeenToEnterABlindZone) {
  sighting_ = {.points = {{{1, 0}}},
               .sensor_height = 1,
               .rays = std::vector<FreeRay>(360, {0.98F, 9}),
               .bearing_step = kPi / 180};
  EXPECT_EQ(step(healthy_), "passed");
  sighting_.points.clear();
  for (int i = 0; i < 6; ++i) step(healthy_);
  EXPECT_EQ(step(healthy_), "something is within the braking distance");
  sighting_.rays.assign(360, {0, 9});
  EXPECT_EQ(step(healthy_), "passed");
}

TEST_F(Monitor, EmergencyStopLatchesUntilReleased) {
  Observation input = healthy_;
  input.emergency_stop = true;
  EXPECT_EQ(step(input), "the emergency stop is engaged");
  EXPECT_EQ(step(healthy_), "the emergency stop is engaged");
  input.emergency_stop = false;
  EXPECT_EQ(step(input), "passed");
}

TEST_F(Monitor, DeadmanMustBeHeldAndHeardFrom) {
  monitor_ = SafetyMonitor(testing::skid_steer(), {.deadman = true});
  Observation input = healthy_;
  EXPECT_EQ(step(input), "the deadman switch is not held");
  input.deadman = true;
  EXPECT_EQ(step(input), "passed");
  for (int i = 0; i < 4; ++i) step(healthy_);
  EXPECT_EQ(step(healthy_), "the deadman switch is not held");
  step(input);
  input.deadman = false;
  EXPECT_EQ(step(input), "the deadman switch is not held");
}

TEST_F(Monitor, StopsWhenLocalizationIsPoorOrTheCorridorIsLeft) {
  now_.corridor_excess = 0.4;
  EXPECT_EQ(step(healthy_), "the robot is 0.40 m outside its corridor");
  now_.position_sigma = 0.6;
  EXPECT_EQ(step(healthy_), "the position is uncertain by 0.60 m");
  now_.blind_distance = 2.1;
  EXPECT_EQ(step(healthy_), "driven 2.1 m without matching the map");
}

TEST_F(Monitor, RestsAStuckRobotAndThenTriesAgain) {
  moves_ = false;
  for (int i = 0; i < 79; ++i) ASSERT_EQ(step(healthy_), "passed");
  for (int i = 0; i < 4; ++i) step(healthy_);
  for (int i = 0; i < 75; ++i) ASSERT_NE(step(healthy_).find("stuck"), std::string::npos);
  for (int i = 0; i < 6; ++i) step(healthy_);
  EXPECT_EQ(step(healthy_), "passed");
}

}  // namespace
}  // namespace retrace
