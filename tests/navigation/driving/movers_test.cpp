#include "navigation/driving/drives.hpp"

namespace retrace::testing {
namespace {

/// Someone who never gives way, and is at `place` at time `t`.
sim::Body walker(Vec2 place, double t, double heading, double pace) {
  const Vec2 velocity = pace * unit_vector(heading);
  return {.shape = sim::disc(place - t * velocity, 0.28), .velocity = velocity};
}

TEST(Movers, ItYieldsToSomeoneCrossingAndStaysOnTheRoute) {
  for (const double heading : {1.0, -kPi / 2, 2.3}) {
    sim::Scenario scenario = course({{18}});
    scenario.obstacles = {walker({10, 0}, 8.8, heading, 1)};
    const sim::Result result = sim::follow(scenario);
    EXPECT_TRUE(arrived(result)) << heading;
    EXPECT_GT(result.least_clearance, 0.3) << heading;
    EXPECT_LT(result.greatest_deviation, 0.1) << heading;
  }
}

TEST(Movers, ItStepsAsideForSomeoneHeadOn) {
  for (const Robot& robot : {sim::cart(), sim::car()}) {
    for (const double pace : {0.5, 1.0, 1.5}) {
      sim::Scenario scenario = course({{22}}, robot);
      scenario.obstacles = {walker({11, 0.1 * (1 - pace)}, 10, kPi, pace)};
      const sim::Result result = sim::follow(scenario);
      EXPECT_TRUE(arrived(result)) << pace;
      EXPECT_GT(result.least_clearance, 0.3) << pace;
      EXPECT_LT(result.time, 32) << pace;
    }
  }
}

TEST(Movers, ItKeepsBehindSomeoneSlower) {
  sim::Scenario scenario = course({{12}});
  scenario.obstacles = {walker({4, 0}, 0, 0, 0.6)};
  const sim::Result result = sim::follow(scenario);
  EXPECT_TRUE(arrived(result));
  EXPECT_GT(result.least_clearance, 0.3);
}

TEST(Movers, OneLeavesNoTrailBehindIt) {
  sim::Scenario scenario = course({{14}});
  scenario.obstacles = {walker({9, 0}, 3, kPi / 2, 1)};
  int steps_tracked = 0;
  sim::follow(scenario, [&](const sim::Step& step) {
    const Guidance& guidance = *step.status.guidance;
    if (step.sample.t < 1.5 || step.sample.t > 6) return;
    steps_tracked += guidance.movers.size() == 1 ? 1 : 0;
    EXPECT_TRUE(guidance.obstacles.empty()) << step.sample.t;
    for (const Mover& mover : guidance.movers) {
      EXPECT_LT(distance(mover.velocity, {0, 1}), 0.15) << step.sample.t;
    }
  });
  EXPECT_GE(steps_tracked, 44);
}

TEST(Movers, NothingFixedIsTakenForOneAsTheRobotPassesIt) {
  sim::Scenario scenario = course({{6}, {6, 1.2}, {6}});
  scenario.laser.noise = 0.02;
  scenario.obstacles = {{sim::disc({5, 0.3}, 0.4)},
                        {sim::box({{9, -1.5}, 0.4}, {2.5, 0.1})},
                        {sim::disc({7, 2}, 0.05)},
                        {sim::box({{11.5, 5}, 1}, {0.6, 0.6})}};
  const sim::Result result = sim::follow(scenario, [](const sim::Step& step) {
    EXPECT_TRUE(step.status.guidance->movers.empty()) << step.sample.t;
  });
  EXPECT_TRUE(arrived(result));
}

}  // namespace
}  // namespace retrace::testing
