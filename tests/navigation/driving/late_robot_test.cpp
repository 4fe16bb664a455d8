#include <gtest/gtest.h>

#include "retrace/sim/run.hpp"

namespace retrace {
namespace {

sim::Scenario bends_for(Drive drive) {
  sim::Scenario scenario{.route = sim::route_of_moves({{8, 0}, {6, 1.2}, {6, -1.2}, {12, 0}})};
  scenario.robot.drive = drive;
  scenario.start_offset = {{0, 0.1}, 0};
  return scenario;
}

TEST(LateRobot, LearnsAnUnstatedDelayAndDoesNotWeave) {
  for (const Drive drive : {Drive::differential, Drive::ackermann}) {
    for (const double delay : {0.0, 0.2, 0.5}) {
      SCOPED_TRACE(delay);
      sim::Scenario scenario = bends_for(drive);
      scenario.actuators.delay = delay;
      DriveResponse learned;
      const sim::Result result = sim::follow(scenario, [&](const sim::Step& step) {
        learned = step.status.response.value_or(learned);
      });
      EXPECT_EQ(result.outcome, sim::Outcome::arrived);
      EXPECT_LT(result.rmse.lateral, 0.04);
      EXPECT_LT(result.mean_curvature * result.distance, 1.35 * 2.4) << "the route turns 2.4 rad";
      EXPECT_NEAR(learned.delay.value, delay, 0.06);
    }
  }
}

TEST(LateRobot, StopsShortOfAWallThatAppears) {
  sim::Scenario scenario{.route = sim::route_of_moves({{.length = 30}})};
  scenario.actuators.delay = 0.5;
  scenario.obstacles = {{.shape = sim::box({{12, 0}, 0}, {0.1, 8}), .appears = 8}};
  scenario.time_limit = 25;
  const sim::Result result = sim::follow(scenario);
  EXPECT_EQ(result.outcome, sim::Outcome::timed_out);
  EXPECT_GT(result.least_clearance, 0.1);
}

TEST(DeafRobot, EndsItsTurnsAndItsRouteThroughADeadBand) {
  sim::Scenario scenario{.route = sim::route_of_moves({{4, 0}, {0, 1.5}, {3, 0}, {0, -1}})};
  scenario.actuators.dead_band = 0.08;
  scenario.actuators.delay = 0.1;
  const sim::Result result = sim::follow(scenario);
  EXPECT_EQ(result.outcome, sim::Outcome::arrived);
  EXPECT_LT(result.end_error, 0.05);
  EXPECT_NEAR(result.samples.back().pose.yaw, 0.5, 0.1);
}

}  // namespace
}  // namespace retrace
