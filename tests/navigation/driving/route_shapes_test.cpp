#include "navigation/driving/drives.hpp"
#include "retrace/core/error.hpp"

namespace retrace::testing {
namespace {

void expect_driven_whole(const sim::Scenario& scenario, const sim::Result& result) {
  EXPECT_TRUE(arrived(result));
  EXPECT_LT(result.greatest_deviation, 0.1);
  EXPECT_LT(result.end_error, 0.08);
  EXPECT_NEAR(result.distance, sim::length_of(scenario.route), 0.3);
}

TEST(RouteShapes, ARouteThatMeetsItselfIsDrivenWhole) {
  const double lap = 2 * kPi * 1.8;
  for (const std::vector<sim::Move>& moves :
       std::vector<std::vector<sim::Move>>{{{lap, 2 * kPi}, {lap, -2 * kPi}},
                                           {{2 * lap, 4 * kPi}},
                                           {{3}, {lap, 2 * kPi}},
                                           {{4}, {1, kPi}, {4}, {1, -kPi}, {4}}}) {
    const sim::Scenario scenario = course(moves);
    expect_driven_whole(scenario, sim::follow(scenario));
  }
}

TEST(RouteShapes, EachLegOfAThreePointTurnEndsAtRest) {
  const sim::Scenario scenario = course({{3}, {2, 1}, {-2, 1}, {2, kPi - 2}, {3}}, sim::car());
  double progress = 0;
  const sim::Result result = sim::follow(scenario, [&](const sim::Step& step) {
    EXPECT_GE(step.status.guidance->progress, progress);
    progress = step.status.guidance->progress;
  });
  expect_driven_whole(scenario, result);
  EXPECT_EQ(reversals(result), 2);
}

TEST(RouteShapes, ATurnOnTheSpotIsMadeOnTheSpot) {
  const sim::Scenario scenario = course({{3}, {0, -kPi / 2}, {3}});
  const sim::Result result = sim::follow(scenario);
  expect_driven_whole(scenario, result);
  for (const sim::Sample& sample : result.samples) {
    if (sample.pose.yaw > -0.2 || sample.pose.yaw < -1.3) continue;
    EXPECT_LT(distance(sample.pose.position, {3, 0}), 0.05);
  }
}

TEST(RouteShapes, NoPoseIsRefusedOneIsArrivalAndTwoAreADrive) {
  sim::Scenario scenario = course({{0.7}});
  scenario.route = {scenario.route.front(), scenario.route.back()};
  expect_driven_whole(scenario, sim::follow(scenario));

  scenario.route.pop_back();
  const sim::Result result = sim::follow(scenario);
  EXPECT_TRUE(arrived(result));
  EXPECT_EQ(result.distance, 0);

  scenario.route.clear();
  EXPECT_THROW(sim::follow(scenario), InputError);
}

TEST(RouteShapes, CoordinatesOfUtmSizeCostNoAccuracy) {
  const std::vector<sim::Move> moves{{3}, {6, 2}};
  const sim::Result near = sim::follow(course(moves));
  const sim::Result far = sim::follow(course(moves, sim::cart(), {{712345.6, 5432109.8}}));
  EXPECT_TRUE(arrived(far));
  EXPECT_NEAR(far.rmse.lateral, near.rmse.lateral, 1e-3);
}

TEST(RouteShapes, ACarThatCannotReachTheLastPoseRetriesAFewTimesAndSaysHowFarOffItIs) {
  sim::Scenario scenario = course({{1}}, sim::car());
  scenario.start_offset = {{0, 0.5}};
  scenario.settings.recovery.attempts = 2;
  scenario.settings.recovery.arrival_distance = 0.02;
  scenario.actuators.steer_offset = 0.4;  // More than is learned
  scenario.time_limit = 150;
  Command last;
  const sim::Result result =
      sim::follow(scenario, [&](const sim::Step& step) { last = step.command; });
  EXPECT_EQ(last.state, DriveState::arrived);
  EXPECT_NE(last.reason.find("from the route's last pose"), std::string::npos) << last.reason;
  EXPECT_EQ(reversals(result), 4);
}

TEST(RouteShapes, SteeringThatLagsDoesNotWeave) {
  sim::Scenario scenario = course({{20}}, sim::car());
  scenario.robot.lag = 0.4;
  scenario.actuators.lag_factor = 1.5;
  scenario.start_offset = {{0, 0.4}};
  const sim::Result result = sim::follow(scenario);
  EXPECT_TRUE(arrived(result));
  for (const sim::Sample& sample : result.samples) {
    if (sample.placement.progress < 2) continue;
    EXPECT_NEAR(sample.placement.lateral_error, 0, sample.placement.progress < 6 ? 0.05 : 0.012);
  }
}

TEST(RouteShapes, ASpeedLimitHoldsFromItsFirstMetreToItsLast) {
  sim::Scenario scenario = course({{16}});
  const auto is_limited = [](const Pose2& pose) {
    return pose.position.x > 6 && pose.position.x < 9;
  };
  for (Waypoint& waypoint : scenario.route) {
    if (is_limited(waypoint.pose)) waypoint.speed_limit = 0.4;
  }
  const sim::Result result = sim::follow(scenario);
  EXPECT_TRUE(arrived(result));
  double fastest_after = 0;
  for (const sim::Sample& sample : result.samples) {
    if (is_limited(sample.pose)) {
      EXPECT_NEAR(sample.speed, 0.39, 0.03) << sample.pose.position.x;
    } else if (sample.pose.position.x > 9) {
      fastest_after = std::max(fastest_after, sample.speed);
    }
  }
  EXPECT_GT(fastest_after, 1.1);

  scenario.route[3].speed_limit = 0;
  EXPECT_THROW(sim::follow(scenario), InputError);
}

}  // namespace
}  // namespace retrace::testing
