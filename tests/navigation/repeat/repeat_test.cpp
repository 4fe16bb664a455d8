#include "navigation/repeat/sites.hpp"
#include "retrace/core/checked.hpp"

namespace retrace::testing {
namespace {

sim::Body grass(const Pose2& centre, Vec2 size) {
  return {.shape = sim::box(centre, size), .form = sim::Form::grass, .height = 0.5};
}

void expect_undisturbed(const sim::Result& result) {
  EXPECT_EQ(result.outcome, sim::Outcome::arrived) << result.reason;
  EXPECT_EQ(result.stops, 0U);
  EXPECT_LT(result.greatest_deviation, 0.05);
}

void expect_passed(const sim::Result& result) {
  EXPECT_EQ(result.outcome, sim::Outcome::arrived) << result.reason;
  EXPECT_GT(result.least_clearance, 0.25);
  EXPECT_EQ(result.detection_recall, 1);
}

class Repeating : public WithEitherScanner {};
INSTANTIATE_TEST_SUITE_P(Each, Repeating, both_scanners());

TEST_P(Repeating, DrivesThroughTaughtGrassInEitherDirectionWithoutAStop) {
  sim::Scenario scenario = yard(GetParam(), {{.length = 12}});
  scenario.world.push_back(grass({{6, 0}}, {4, 4}));
  const MemoryMap map = taught(scenario);
  expect_undisturbed(sim::repeat(scenario, map));
  scenario.settings.network.destination = Destination::start;
  ++scenario.settings.seed;
  expect_undisturbed(sim::repeat(scenario, map));
}

TEST_P(Repeating, DoesNotHitABoxInTaughtGrass) {
  sim::Scenario scenario = yard(GetParam(), {{.length = 12}});
  scenario.world.push_back(grass({{6, 0}}, {4, 4}));
  scenario.obstacles = {{.shape = sim::box({{6, 0.1}, 0.3}, {0.6, 0.6}), .height = 0.8}};
  scenario.time_limit = 20;
  if (GetParam() == Scanner::laser) scenario.settings.speed = 0.42;
  const sim::Result result = sim::repeat(scenario, taught(scenario));
  if (GetParam() == Scanner::lidar) return expect_passed(result);
  // A laser cannot tell what else the grass beside the way hides.
  EXPECT_NE(result.outcome, sim::Outcome::collided);
  EXPECT_GT(result.least_clearance, 0.1);
}

TEST_P(Repeating, KeepsToTheLineThroughATaughtDoorNarrowerThanTheMargin) {
  sim::Scenario scenario = yard(GetParam(), {{.length = 8}});
  for (const double side : {-1, 1}) scenario.world.push_back({sim::box({{4, side}}, {0.2, 1})});
  expect_undisturbed(sim::repeat(scenario, taught(scenario)));
}

TEST_P(Repeating, StopsInALongCorridorOnceTheDoubtIsTooGreat) {
  sim::Scenario scenario = yard(GetParam(), {{.length = 16}});
  scenario.laser.range = 6;
  if (scenario.spinning_lidar) scenario.spinning_lidar->range = 6;
  scenario.world = {{sim::wall({{60, 1.5}, {1, 1.5}, {1, 3}, {-2, 3}, {-2, -1.2}, {60, -1.2}})}};
  scenario.settings.lidar.largest_sigma = scenario.settings.lidar.largest_slide = 0.2;
  scenario.time_limit = 11;
  // The doubt hovers at its limit, so the robot may inch on between its stops.
  std::string reason;
  const sim::Result result = sim::repeat(scenario, taught(scenario), [&](const sim::Step& step) {
    if (step.command.state == DriveState::lost && std::abs(step.sample.speed) < 1e-3)
      reason = step.command.reason;
  });
  EXPECT_TRUE(reason.starts_with("the position is uncertain")) << reason;
  EXPECT_LT(result.distance, 10) << "it would have driven over 12 m";
  EXPECT_GT(result.distance, 5);
  EXPECT_LT(result.greatest_deviation, 0.05);
}

TEST_P(Repeating, StopsWhileTheSensorIsSilentOrTheClockJumpsAndThenGoesOn) {
  sim::Scenario scenario = yard(GetParam(), {{.length = 8}});
  scenario.faults = {{.kind = sim::Fault::Kind::silent_lidar, .at = 2, .duration = 1.5},
                     {.kind = sim::Fault::Kind::clock_jump, .at = 5, .size = -100}};
  const sim::Result result = sim::repeat(scenario, taught(scenario), [](const sim::Step& step) {
    const double t = step.sample.t;
    if (t != 5 && (t < 2.45 || t > 3.45)) return;
    EXPECT_EQ(step.command.speed, 0) << t;
    EXPECT_NE(step.command.reason, "") << t;
  });
  EXPECT_EQ(result.outcome, sim::Outcome::arrived) << result.reason;
  EXPECT_LT(result.greatest_deviation, 0.05);
}

using Repeating3d = WithLidar;

TEST_F(Repeating3d, CrossesAHillUnderANewBranchAndSlowsAtTheCrest) {
  sim::Scenario scenario = yard(Scanner::lidar, {{.length = 14}});
  scenario.terrain.hills = {{.centre = {{7, 0}}, .radii = {2.5, 8}, .height = 0.6}};
  scenario.obstacles = {{.shape = sim::box({{12, 0}}, {0.2, 4}), .height = 0.2, .base = 1.2}};
  const sim::Result result = sim::repeat(scenario, taught(scenario));
  expect_undisturbed(result);
  for (const sim::Sample& sample : result.samples) {
    if (std::abs(sample.pose.position.x - 7) > 0.2) continue;
    EXPECT_LT(sample.speed, 0.9 * scenario.cruising_speed());
  }
}

TEST_F(Repeating3d, RemembersALowBoxThatPassesUnderTheLowestBeam) {
  sim::Scenario scenario = yard(Scanner::lidar, {{.length = 12}});
  checked(scenario.spinning_lidar).lowest = -0.26;
  scenario.obstacles = {{.shape = sim::box({{6, 0}}, {0.5, 0.5}), .height = 0.3}};
  expect_passed(sim::repeat(scenario, taught(scenario)));
}

TEST_F(Repeating3d, TakesTheLongerDetourWhereTheShorterLeadsIntoAPit) {
  sim::Scenario scenario = yard(Scanner::lidar, {{.length = 14}});
  scenario.terrain.hills = {{.centre = {{7, 2}}, .radii = {3, 1.2}, .height = -1, .sharpness = 6}};
  scenario.obstacles = {{sim::disc({7, -0.2}, 0.4)}};
  const sim::Result result = sim::repeat(scenario, taught(scenario));
  expect_passed(result);
  for (const sim::Sample& sample : result.samples) EXPECT_LT(sample.pose.position.y, 0.1);
}

}  // namespace
}  // namespace retrace::testing
