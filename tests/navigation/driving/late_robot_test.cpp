#include <gtest/gtest.h>

#include <deque>

#include "retrace/core/checked.hpp"
#include "retrace/navigation/follow.hpp"
#include "retrace/sim/run.hpp"
#include "retrace/sim/simulator.hpp"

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

TEST(LateRobot, FollowsAChangeOfLoadInMidDrive) {
  std::vector<sim::Move> slalom;
  for (int i = 0; i < 14; ++i) slalom.insert(slalom.end(), {{5, 1.2}, {5, -1.2}});
  const sim::Scenario scenario{.mode = sim::Mode::follow, .route = sim::route_of_moves(slalom)};
  sim::Simulator simulator(scenario, sim::Phase::drive);
  Navigator navigator(make_follow(scenario.route, scenario.robot, {}), scenario.robot, {});
  // Loaded, it answers 0.2 s later and reaches 85 % of each command.
  std::deque<Command> on_their_way(2);
  DriveResponse empty;
  double worst = 0;
  for (int step = 0; step < 1000; ++step) {
    const Command command = on_their_way.emplace_back(navigator.step(simulator.observe()));
    const Command late = on_their_way.front();
    on_their_way.pop_front();
    simulator.advance(
        step < 300 ? command
                   : Command{.speed = 0.85 * late.speed, .turn_rate = 0.85 * late.turn_rate});
    if (step < 300) empty = checked(navigator.status().response);
    if (step > 800)
      worst = std::max(worst, std::abs(checked(navigator.status().guidance).lateral_error));
  }
  const DriveResponse loaded = checked(navigator.status().response);
  EXPECT_NEAR(loaded.delay.value - empty.delay.value, 0.2, 0.07);
  EXPECT_NEAR(loaded.speed_gain.value / empty.speed_gain.value, 0.85, 0.03);
  EXPECT_NEAR(loaded.turn_gain.value / empty.turn_gain.value, 0.85, 0.05);
  EXPECT_LT(worst, 0.03);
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
