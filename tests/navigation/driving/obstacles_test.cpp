#include "navigation/driving/drives.hpp"

namespace retrace::testing {
namespace {

TEST(Obstacles, OneDeadAheadIsPassedOnOneSideByEitherDriveAndEitherMpc) {
  for (const MpcMode mode : {MpcMode::homotopy, MpcMode::direct}) {
    for (const Robot& robot : {sim::cart(), sim::car()}) {
      sim::Scenario scenario = course({{16}}, robot);
      scenario.settings.controller.mode = mode;
      scenario.obstacles = {{sim::disc({8, 0}, 0.5)}};
      const sim::Result result = sim::follow(scenario);
      EXPECT_TRUE(arrived(result));
      EXPECT_GT(result.least_clearance, mode == MpcMode::homotopy ? 0.27 : 0.15);
      EXPECT_LT(result.mean_beyond_extent, 0.45);
      EXPECT_EQ(result.stops, 0U);
      const auto offset = [](const sim::Sample& sample) { return sample.placement.lateral_error; };
      EXPECT_EQ(sign_changes(result, 0.1, offset), 0);
    }
  }
}

TEST(Obstacles, ACarGetsRoundAWideOneAtTheFirstTry) {
  for (const double radius : {0.7, 0.8, 0.9, 1.0, 1.1}) {
    sim::Scenario scenario{.robot = sim::car(),
                           .route = sim::route_of_moves({{15}}),
                           .obstacles = {{sim::disc({8, 0}, radius)}}};
    scenario.robot.footprint = Footprint::box(-0.2, 0.85, 0.38);
    const sim::Result result = sim::follow(scenario);
    EXPECT_EQ(result.outcome, sim::Outcome::arrived) << radius;
    EXPECT_EQ(result.stops, 0U) << radius;
  }
}

TEST(Obstacles, OneThatLooksWiderForAMomentStopsNoCarThatCouldStillBrake) {
  for (const double at : {4.2, 4.8, 5.7}) {
    sim::Scenario scenario = course({{13}}, sim::car());
    scenario.settings.corridor = 1;
    scenario.obstacles = {
        {sim::disc({8, -0.1}, 0.4)},
        {.shape = sim::disc({8, -0.1}, 0.53), .appears = at, .vanishes = at + 0.25}};
    const sim::Result result = sim::follow(scenario);
    EXPECT_TRUE(arrived(result)) << at;
    EXPECT_EQ(result.stops, 0U) << at;
  }
}

TEST(Obstacles, ARobotInsideTheMarginLosesNoClearanceAsItLeaves) {
  sim::Scenario scenario = course({{6}});
  scenario.obstacles = {{sim::disc({0.2, 0.72}, 0.25)}};
  const sim::Result result = sim::follow(scenario);
  EXPECT_TRUE(arrived(result));
  EXPECT_GT(result.least_clearance, result.samples.front().clearance - 0.02);
}

TEST(Obstacles, TooNearToSteerRoundItBacksUpBehindTheStart) {
  for (const Robot& robot : {sim::cart(), sim::car()}) {
    sim::Scenario scenario = course({{9}}, robot);
    scenario.obstacles = {{sim::disc({robot.is_car() ? 1.6 : 1.15, 0}, 0.35)}};
    const sim::Result result = sim::follow(scenario);
    EXPECT_TRUE(arrived(result));
    EXPECT_GT(result.least_clearance, 0.25);
    const auto is_behind = [](const sim::Sample& sample) { return sample.pose.position.x < -0.2; };
    EXPECT_TRUE(!robot.is_car() ||
                std::any_of(result.samples.begin(), result.samples.end(), is_behind));
  }
}

TEST(Obstacles, AtAClosedCorridorItWaitsAndThenResumes) {
  sim::Scenario scenario = course({{10}});
  scenario.obstacles = {{.shape = sim::box({{6, 0}}, {0.2, 8}), .vanishes = 14}};
  const sim::Result result = sim::follow(scenario, [](const sim::Step& step) {
    if (step.sample.t < 11 || step.sample.t > 13.9) return;
    EXPECT_EQ(step.command.state, DriveState::waiting);
    EXPECT_EQ(step.command.reason, "the way is blocked");
    EXPECT_EQ(step.command.speed, 0);
  });
  EXPECT_TRUE(arrived(result));
  EXPECT_LT(result.greatest_deviation, 0.05);
  EXPECT_LT(result.time, 25);
}

TEST(Obstacles, ARectangleDoesNotTurnOnTheSpotIntoAPostThatOnlyItsCornerWouldSweep) {
  sim::Scenario scenario = course({{0, kPi}, {3}});
  scenario.settings.margin = 0.05;
  scenario.obstacles = {{.shape = sim::disc({0, 0.6}, 0.08), .vanishes = 10}};
  const sim::Result result = sim::follow(scenario);
  EXPECT_TRUE(arrived(result));
  EXPECT_GT(result.least_clearance, 0.03);
}

TEST(Obstacles, OneThatAppearsJustBeyondTheBrakingDistanceIsNotHit) {
  sim::Scenario scenario = course({{14}});
  double x = 0;
  sim::follow(scenario, [&](const sim::Step& step) {
    if (step.sample.t <= 5) x = step.sample.pose.position.x;
  });
  scenario.obstacles = {{.shape = sim::disc({x + 2.2, 0}, 0.4), .appears = 5}};
  const sim::Result result = sim::follow(scenario);
  EXPECT_TRUE(arrived(result));
  EXPECT_GT(result.least_clearance, 0.1);
}

// A stop is a zero command, which ends the turn too: the robot then brakes straight ahead.
TEST(Obstacles, ASuddenStopAnywhereInASwerveHitsNothing) {
  sim::Scenario scenario = course({{12}});
  scenario.robot.limits.speed = 2;
  scenario.obstacles = {{sim::disc({6, 0.1}, 0.5)}};
  for (const double at : {1.5, 2.2, 2.9, 3.6, 4.3}) {
    scenario.faults = {{.kind = sim::Fault::Kind::silent_lidar, .at = at, .duration = 3}};
    const sim::Result result = sim::follow(scenario);
    EXPECT_TRUE(arrived(result)) << at;
    EXPECT_GT(result.least_clearance, 0.1) << at;
  }
}

}  // namespace
}  // namespace retrace::testing
