#include <functional>
#include <limits>

#include "navigation/driving/drives.hpp"
#include "retrace/navigation/follow.hpp"
#include "retrace/sim/simulator.hpp"
#include "support/random_scenario.hpp"

namespace retrace::testing {
namespace {

/// The commands of a drive down a straight, with each observation changed by `spoil`.
std::vector<Command> commands_with(const std::function<void(int, Observation&)>& spoil) {
  const sim::Scenario scenario = course({{10}});
  sim::Simulator simulator(scenario, sim::Phase::drive);
  Navigator navigator(make_follow(scenario.route, scenario.robot, scenario.settings),
                      scenario.robot, scenario.settings);
  std::vector<Command> commands;
  for (int step = 0; step < 200; ++step) {
    Observation observation = simulator.observe();
    spoil(step, observation);
    commands.push_back(navigator.step(observation));
    simulator.advance(commands.back());
  }
  EXPECT_EQ(commands.back().state, DriveState::arrived);
  return commands;
}

void expect_stop(const Command& command, std::string_view cause) {
  EXPECT_EQ(command.state, DriveState::stopped);
  EXPECT_EQ(command.speed, 0);
  EXPECT_EQ(command.turn_rate, 0);
  EXPECT_NE(command.reason.find(cause), std::string::npos) << command.reason;
}

TEST(Faults, ANumberThatIsNotFiniteStopsOneStepAndReachesNoCommand) {
  constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
  const std::vector<Command> commands = commands_with([](int step, Observation& observation) {
    if (step == 20) observation.pose->yaw = kNan;
    if (step == 30) observation.velocity->speed = kNan;
    if (step == 40) observation.t = kNan;
  });
  expect_stop(commands[20], "pose");
  expect_stop(commands[30], "velocity");
  expect_stop(commands[40], "t holds");
  EXPECT_GT(commands[41].speed, 0);
  for (const Command& command : commands) {
    EXPECT_TRUE(std::isfinite(command.t + command.speed + command.turn_rate));
  }
}

TEST(Faults, AClockJumpEitherWayStopsTheRobotAndTimingStartsAgain) {
  const std::vector<Command> commands = commands_with([](int step, Observation& observation) {
    if (step >= 20) observation.t += 3600;
    if (step >= 40) observation.t -= 9000;
  });
  expect_stop(commands[20], "clock jumped");
  expect_stop(commands[40], "clock jumped");
  EXPECT_GT(commands[21].speed, 0);
  EXPECT_GT(commands[41].speed, 0);
}

TEST(Faults, AStampSlightlyOutOfOrderIsTolerated) {
  const std::vector<Command> commands = commands_with([](int step, Observation& observation) {
    if (step == 30) observation.t -= 0.4;
  });
  for (std::size_t step = 25; step < 40; ++step) EXPECT_GT(commands[step].speed, 1) << step;
}

TEST(Faults, ASilentSensorStopsTheRobotWithinItsTimeOutUntilItSpeaks) {
  const std::vector<Command> commands = commands_with([](int step, Observation& observation) {
    if (step > 20 && step < 35) observation.scan.reset();
    if (step > 50 && step < 65) observation.odom.reset();
  });
  EXPECT_GT(commands[24].speed, 0);
  for (std::size_t step = 25; step < 35; ++step) expect_stop(commands[step], "no scan");
  EXPECT_GT(commands[36].speed, 0);
  for (std::size_t step = 55; step < 65; ++step) expect_stop(commands[step], "no odometry");
}

TEST(Faults, AnEmergencyStopHoldsUntilItIsReleased) {
  const std::vector<Command> commands = commands_with([](int step, Observation& observation) {
    if (step == 20 || step == 60) observation.emergency_stop = step == 20;
  });
  for (std::size_t step = 20; step < 60; ++step) expect_stop(commands[step], "emergency");
  EXPECT_GT(commands[61].speed, 0);
}

TEST(Faults, TheSameScenarioGivesTheSameCommands) {
  const auto commands = [] {
    std::vector<Command> all;
    RandomScenario(3).run([&](const sim::Step& step) { all.push_back(step.command); });
    return all;
  };
  EXPECT_EQ(commands(), commands());
}

class Campaign : public ::testing::TestWithParam<int> {};

TEST_P(Campaign, ARandomScenarioEndsWithNoCollision) {
  const RandomScenario drawn(GetParam());
  const sim::Result result = drawn.run();
  if (drawn.is_carried() && result.outcome == sim::Outcome::timed_out) {
    EXPECT_NE(result.reason, "");
    return;
  }
  EXPECT_EQ(result.outcome,
            drawn.has_way_through() ? sim::Outcome::arrived : sim::Outcome::timed_out)
      << result.reason;
}

INSTANTIATE_TEST_SUITE_P(Seeds, Campaign, ::testing::Range(1, 9));
// Hugging the first obstacle wedges a corner of this robot against it.
INSTANTIATE_TEST_SUITE_P(Wedged, Campaign, ::testing::Values(872));
// The laser reads no echo: beside an obstacle and but for its seams, and while the robot is
// carried.
INSTANTIATE_TEST_SUITE_P(Blinded, Campaign, ::testing::Values(1158, 1204));

}  // namespace
}  // namespace retrace::testing
