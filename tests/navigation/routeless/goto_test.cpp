#include "retrace/navigation/goto.hpp"

#include "navigation/routeless/courses.hpp"
#include "retrace/sim/simulator.hpp"
#include "support/refusal.hpp"

namespace retrace::testing {
namespace {

::testing::AssertionResult arrives(const sim::Result& result, double least_gap = 0) {
  if (result.outcome == sim::Outcome::arrived && !(result.least_clearance < least_gap)) {
    return ::testing::AssertionSuccess();
  }
  const Vec2 end = result.samples.back().pose.position;
  return ::testing::AssertionFailure()
         << name_of(result.outcome) << " at " << end.x << ", " << end.y << ", gap "
         << result.least_clearance << ": " << result.reason;
}

sim::Scenario with_method(sim::Scenario scenario, GotoMethod method) {
  scenario.settings.go_to.method = method;
  return scenario;
}

sim::Scenario cup_in_the_way(const Robot& robot) {
  sim::Scenario scenario = errand(robot, {}, {9, 0});
  scenario.world = {fence({{-2, 2.5}, {4, 2.5}, {4, -2.5}, {-2, -2.5}})};
  scenario.time_limit = 50;
  return scenario;
}

TEST(Goto, EveryMethodGivesWayToSomeoneCrossing) {
  for (const GotoMethod method :
       {GotoMethod::predictive, GotoMethod::woah_grid, GotoMethod::woah}) {
    for (const double meeting : {7.5, 8.25, 9.0}) {
      sim::Scenario scenario = with_method(errand(sim::cart(), {}, {16, 0}), method);
      scenario.obstacles = {{.shape = sim::disc({9, -1.2 * meeting}, 0.28), .velocity = {0, 1.2}}};
      EXPECT_TRUE(arrives(sim::go_to(scenario), 0.3)) << static_cast<int>(method) << " " << meeting;
    }
  }
}

TEST(Goto, WithNoPoseItKeepsItsOwnThroughSkid) {
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    sim::Scenario scenario = thicket(sprinter(), 0.1, seed);
    scenario.odometry.pose = false;
    scenario.odometry.turn_slip = 0.7;
    scenario.odometry.scale_error = 0.05;
    const sim::Result result = sim::go_to(scenario);
    EXPECT_TRUE(arrives(result)) << seed;
    EXPECT_LT(result.end_error, 0.2) << seed;
  }
}

TEST(Goto, APoseThatComesLateTakesOver) {
  sim::Scenario scenario = errand(sim::cart(), {{3, 1}, 0}, {9, 3});
  scenario.world = {fence({{0, -4}, {14, -4}, {14, 7}, {0, 7}, {0, -4}})};
  Navigator navigator(make_goto({{9, 3}}, {}, scenario.robot, {}), scenario.robot, {});
  sim::Simulator simulator(scenario, sim::Phase::drive);
  Command command;
  for (int step = 0; step < 300 && command.state != DriveState::arrived; ++step) {
    Observation observation = simulator.observe();
    observation.pose = step < 30 ? std::nullopt : std::optional(simulator.truth().pose);
    command = navigator.step(observation);
    EXPECT_TRUE(step >= 10 || command.speed == 0);
    simulator.advance(command);
  }
  EXPECT_LT(distance(simulator.truth().pose.position, {9, 3}), 0.2);
}

TEST(Goto, ItStepsAsideForSomeoneHeadOn) {
  for (const Robot& robot : {sim::cart(), sim::car()}) {
    sim::Scenario scenario = errand(robot, {}, {22, 0});
    scenario.obstacles = {{.shape = sim::disc({21, 0.05}, 0.28), .velocity = {-1, 0}}};
    EXPECT_TRUE(arrives(sim::go_to(scenario), 0.25));
  }
}

TEST(Goto, EveryMethodPassesWaypointsAtSpeedAndRestsAtTheLast) {
  sim::Scenario scenario = errand(sim::cart(), {}, {18, 0});
  scenario.waypoints = {{6, 2}, {12, 2}};
  scenario.world = {{sim::disc({9, 2.1}, 0.3)}};
  for (const GotoMethod method :
       {GotoMethod::predictive, GotoMethod::woah_grid, GotoMethod::woah}) {
    const sim::Result result = sim::go_to(with_method(scenario, method));
    ASSERT_TRUE(arrives(result, 0.2));
    for (const Vec2 waypoint : scenario.waypoints) {
      const auto passes = [&](const sim::Sample& sample) {
        return distance(sample.pose.position, waypoint) < 0.55 && sample.speed > 0.7;
      };
      EXPECT_TRUE(std::any_of(result.samples.begin(), result.samples.end(), passes));
    }
  }
}

TEST(Goto, TheGridRemovesATrapThatHoldsWoah) {
  const sim::Scenario scenario = cup_in_the_way(sim::cart());
  EXPECT_EQ(sim::go_to(with_method(scenario, GotoMethod::woah)).outcome, sim::Outcome::timed_out);
  EXPECT_TRUE(arrives(sim::go_to(with_method(scenario, GotoMethod::woah_grid)), 0.15));
  EXPECT_TRUE(arrives(sim::go_to(scenario), 0.28));
  EXPECT_TRUE(arrives(sim::go_to(cup_in_the_way(sim::car())), 0.28));
}

TEST(Goto, CrossesThicketsWithEitherDriveAndKeepsItsMargin) {
  std::uint64_t seed = 100;
  for (const auto& [robot, margin] :
       {std::pair{sprinter(), 0.05}, {sim::cart(), 0.3}, {racer(), 0.15}, {sim::car(), 0.2}}) {
    EXPECT_TRUE(arrives(sim::go_to(thicket(robot, margin, ++seed)), margin - 0.03)) << seed;
  }
}

TEST(Goto, DrivesStraightInTheOpenAlsoInUtmCoordinates) {
  const Pose2 start{{500'000, 6'000'000}, 0.2};
  const sim::Result result = sim::go_to(errand(sim::cart(), start, start * Vec2{40, 0}));
  EXPECT_TRUE(arrives(result));
  EXPECT_LT(result.greatest_deviation, 0.2);
  EXPECT_LT(result.time, 40 / 1.25 + 4);
}

TEST(Goto, ReachesAWaypointBesideBehindOrUnderIt) {
  Robot forward_only = sim::car();
  forward_only.limits.reverse_speed = 0;
  for (const Robot& robot : {sim::cart(), sim::car(), forward_only}) {
    for (const Vec2 goal : {Vec2{0, 0.6}, {-3, 0}, {0.01, 0}}) {
      EXPECT_TRUE(arrives(sim::go_to(errand(robot, {}, goal)))) << goal.x;
    }
  }
}

TEST(Goto, LeavesAStartInsideTheMarginWithoutLosingClearance) {
  for (const Robot& robot : {sim::cart(), sim::car()}) {
    sim::Scenario scenario = errand(robot, {}, {8, -2});
    const double side = robot.footprint.high().y + 0.15;
    scenario.world = {fence({{-3, side}, {4, side}})};
    EXPECT_TRUE(arrives(sim::go_to(scenario), 0.11));
  }
}

TEST(Goto, FindsAnotherWayWhereALongBodyCannotTakeABend) {
  Robot robot = sim::cart();
  robot.footprint = Footprint::box(-1.1, 1.1, 0.25);
  sim::Scenario scenario = errand(robot, {}, {6, 5});
  scenario.settings.margin = 0.1;
  scenario.world = {fence({{2.5, 7}, {2.5, 0.55}, {5.45, 0.55}, {5.45, 2.5}}),
                    fence({{2.5, -6}, {2.5, -0.55}, {6.55, -0.55}, {6.55, 2.5}})};
  scenario.time_limit = 90;
  EXPECT_TRUE(arrives(sim::go_to(scenario), 0.07));
}

TEST(Goto, WaitsAtAClosedGateAndGoesOnWhenItOpens) {
  sim::Scenario scenario = errand(sim::cart(), {}, {7, 0});
  scenario.world = {fence({{3, 1}, {3, 2}, {-2, 2}, {-2, -2}, {3, -2}, {3, -1}}),
                    {.shape = sim::wall({{3, 1}, {3, -1}}), .vanishes = 4}};
  std::string reason;
  const sim::Result result = sim::go_to(scenario, {}, [&](const sim::Step& step) {
    if (step.sample.t < 3) reason = step.command.reason;
  });
  EXPECT_EQ(reason, "there is no way to the waypoint");
  EXPECT_TRUE(arrives(result, 0.28));
  EXPECT_LT(result.time, 15);
}

TEST(Goto, WaitsNearAWaypointThatHasNoRoomForIt) {
  sim::Scenario scenario = errand(sim::cart(), {}, {6, 0});
  scenario.world = {{sim::disc({6, 0}, 0.3)}};
  scenario.time_limit = 14;
  const sim::Result result = sim::go_to(scenario);
  EXPECT_EQ(result.reason, "there is no room for the robot at the waypoint");
  EXPECT_LT(result.end_error, 2.5);
  EXPECT_GT(result.least_clearance, 0.28);
}

TEST(Goto, KeepsOutOfAGivenMapsObstaclesThoughTheLidarShowsNone) {
  const Disc pond{{5, 0}, 1.5};
  for (const GotoMethod method : {GotoMethod::predictive, GotoMethod::woah_grid}) {
    const sim::Result result =
        sim::go_to(with_method(errand(sim::cart(), {}, {10, 0}), method), {.known = {pond}});
    EXPECT_TRUE(arrives(result));
    for (const sim::Sample& sample : result.samples) {
      ASSERT_GT(distance(sample.pose.position, pond.centre), pond.radius + 0.5);
    }
  }
}

TEST(Goto, StandsStillWhileTheLidarIsSilentAndRepeatsExactly) {
  sim::Scenario scenario = cup_in_the_way(sim::cart());
  scenario.faults = {{.kind = sim::Fault::Kind::silent_lidar, .at = 5, .duration = 3}};
  const sim::Result result = sim::go_to(scenario, {}, [](const sim::Step& step) {
    if (step.sample.t < 5.5 || step.sample.t > 7.9) return;
    EXPECT_EQ(std::abs(step.command.speed) + std::abs(step.command.turn_rate), 0);
  });
  EXPECT_TRUE(arrives(result, 0.25));
  EXPECT_EQ(sim::go_to(scenario).samples.back().pose, result.samples.back().pose);
}

TEST(Goto, SaysThatItHasNoPoseAndRefusesWhatItCannotDo) {
  Navigator navigator(make_goto({{1, 0}}, {}, sim::cart(), {}), sim::cart(), {});
  const LaserScan scan{.angle_increment = 0.1, .range_max = 10, .ranges = {5, 5, 5}};
  EXPECT_EQ(navigator.step({.scan = scan}).reason, "the input has had no pose yet");
  EXPECT_TRUE(refuses([] { make_goto({}, {}, sim::cart(), {}); }, "at least one waypoint"));
  const NavigationOptions woah{.go_to = {.method = GotoMethod::woah}};
  EXPECT_TRUE(refuses([&] { make_goto({{}}, {{}}, sim::cart(), woah); }, "uses no map"));
}

TEST(Goto, TeachesADriveThatIsThenRepeated) {
  sim::Scenario scenario = cup_in_the_way(sim::cart());
  for (const Vec2 post : {Vec2{9, 6}, {12, -2}, {7, -6}, {-6, 5}, {-6, -4}, {2, 7}, {1, -7}}) {
    scenario.world.push_back({sim::box({post}, {1, 1})});
  }
  MemoryMap map;
  const sim::Result taught = sim::go_to(scenario, {.taught = &map});
  ASSERT_TRUE(arrives(taught));
  scenario.route = route_of(taught);
  scenario.time_limit = 0;
  const sim::Result repeated = sim::repeat(scenario, map);
  EXPECT_TRUE(arrives(repeated, 0.2));
  EXPECT_LT(repeated.greatest_deviation, 0.2);
}

}  // namespace
}  // namespace retrace::testing
