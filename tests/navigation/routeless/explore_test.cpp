#include <gtest/gtest.h>

#include "navigation/routeless/courses.hpp"

namespace retrace::testing {
namespace {

/// A closed circuit with a hairpin, and bends both ways.
sim::Scenario circuit(const Robot& robot, double scale = 1) {
  const auto bend = [scale](double radius, double turn) {
    return sim::Move{.length = scale * radius * std::abs(turn), .turn = turn};
  };
  const auto straight = [scale](double length) { return sim::Move{.length = scale * length}; };
  return walled(robot,
                sim::route_of_moves({straight(6), bend(1.5, kPi), straight(3), bend(1.5, -kPi / 2),
                                     straight(2), bend(1.5, kPi), straight(5), bend(1.5, kPi / 2)}),
                2.2 * scale);
}

TEST(Explore, LapsACircuitWithEachKindOfLineAndEitherDrive) {
  for (const LineFit lines : {LineFit::parallel, LineFit::independent, LineFit::smoothed}) {
    for (sim::Scenario scenario :
         {circuit(racer()), circuit(sim::cart()), circuit(sim::car(), 1.5)}) {
      scenario.settings.explore.lines = lines;
      const sim::Result result = sim::explore(scenario);
      EXPECT_EQ(result.outcome, sim::Outcome::arrived) << result.reason;
      EXPECT_GT(result.least_clearance, 0.3);
      EXPECT_GT(result.distance / result.time, 0.65 * scenario.robot.limits.speed);
    }
  }
}

TEST(Explore, TheGuardKeepsItFurtherFromCorners) {
  sim::Scenario scenario = circuit(racer());
  const double guarded = sim::explore(scenario).least_clearance;
  scenario.settings.explore.guard_body = false;
  EXPECT_GT(guarded, sim::explore(scenario).least_clearance + 0.05);
}

TEST(Explore, SettlesAtItsDistanceFromEitherSide) {
  for (const auto& [keep, y] :
       {std::pair{Keep::centre, 0.0}, {Keep::left, 1.2}, {Keep::right, -1.2}}) {
    sim::Scenario scenario = walled(racer(), sim::route_of_moves({{.length = 25}}), 4);
    scenario.start_offset = {{1, 0.5}, 0.3};
    scenario.settings.explore = {.keep = keep, .side_distance = 0.8};
    const sim::Result result = sim::explore(scenario);
    EXPECT_NEAR(result.samples[result.samples.size() * 2 / 3].pose.position.y, y, 0.06);
  }
}

TEST(Explore, AtADeadEndACarWaitsAndADifferentialDriveTurnsBack) {
  for (const Robot& robot : {sim::car(), sim::cart()}) {
    sim::Scenario scenario = walled(robot, sim::route_of_moves({{.length = 12}}), 2.4);
    scenario.world.push_back(fence({{8, -2}, {8, 2}}));
    scenario.time_limit = 22;
    const sim::Result result = sim::explore(scenario);
    const sim::Sample& last = result.samples.back();
    EXPECT_GT(result.least_clearance, 0.15);
    EXPECT_EQ(last.state, robot.is_car() ? DriveState::waiting : DriveState::driving)
        << result.reason;
    EXPECT_EQ(last.pose.position.x < 3, !robot.is_car());
  }
}

TEST(Explore, AnExploredLapIsRepeated) {
  sim::Scenario scenario = circuit(racer());
  MemoryMap map;
  const sim::Result lap = sim::explore(scenario, {.taught = &map});
  ASSERT_EQ(lap.outcome, sim::Outcome::arrived);
  scenario.route = route_of(lap);
  const sim::Result repeated = sim::repeat(scenario, map);
  EXPECT_EQ(repeated.outcome, sim::Outcome::arrived) << repeated.reason;
  EXPECT_NEAR(repeated.distance, lap.distance, 0.5);
  EXPECT_LT(repeated.greatest_deviation, 0.15);
}

}  // namespace
}  // namespace retrace::testing
