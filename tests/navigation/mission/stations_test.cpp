#include <fmt/core.h>

#include "retrace/core/checked.hpp"
#include "retrace/map/edits.hpp"
#include "support/shift.hpp"

namespace retrace::testing {
namespace {

constexpr double kDegree = kPi / 180;

sim::Scenario hall(const Robot& robot = sim::cart()) {
  sim::Scenario scenario{.robot = robot, .route = sim::route_of_moves({{12}})};
  furnish(scenario, 16);
  scenario.laser.beams = 720;
  return scenario;
}

/// By the teach's own trajectory, as `map name --at` does.
void name_at(MemoryMap& map, const std::string& name, double x, std::optional<double> yaw = {}) {
  const Spot spot = map.graph().moved({}, x);
  apply_edit(map, {.kind = GoalKind::name,
                   .targets = {{"", spot.vertex, spot.along}},
                   .name = name,
                   .yaw = yaw});
}

TEST(Stations, ARobotWithDelayAndADeadBandComesBackToThePoseAtWhichAPlaceWasNamed) {
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    sim::Scenario scenario = hall();
    scenario.settings.seed = seed;
    scenario.actuators.delay = 0.05 * static_cast<double>(seed);
    scenario.actuators.dead_band = 0.03;
    scenario.start_offset = {{4.03, 0.1}, 0.9 * static_cast<double>(seed - 1)};
    Shift shift(scenario, network_of(scenario));
    ASSERT_TRUE(shift.run_until([&] { return shift.mission().robot.has_value(); }));
    shift.run_for(1);
    const Pose2 named = shift.pose();
    ASSERT_TRUE(shift.does(R"({"do": "name", "name": "bench"})"));
    for (const char* away : {"end", "start"}) {
      ASSERT_TRUE(shift.does(fmt::format(
          R"([{{"do": "repeat", "to": "{}"}}, {{"do": "repeat", "to": "bench"}}])", away)));
      const Pose2 error = between(named, shift.pose());
      EXPECT_LT(norm(error.position), 0.02) << seed << away;
      EXPECT_LT(std::abs(error.yaw), kDegree) << seed << away;
      const Pose2 told = checked(shift.mission().ended.back().residual);
      EXPECT_LT(distance(told.position, error.position), 0.012);
    }
  }
}

TEST(Stations, ACarStopsBetweenTheTaughtPosesAndSaysWhatHeadingItCannotTake) {
  const sim::Scenario scenario = hall(sim::car());
  MemoryMap map = network_of(scenario);
  name_at(map, "bench", 6.04);
  name_at(map, "across", 9, kPi / 2);
  Shift shift(scenario, map);
  ASSERT_TRUE(shift.does(R"({"do": "repeat", "to": "bench"})"));
  EXPECT_LT(distance(shift.at(), {6.04, 0}), 0.02);
  EXPECT_EQ(shift.command.reason, "");
  ASSERT_TRUE(shift.does(R"({"do": "repeat", "to": "across"})"));
  EXPECT_NEAR(checked(shift.mission().residual).yaw, -kPi / 2, 0.05);
  EXPECT_NE(shift.command.reason.find("rad from the place"), std::string::npos);
}

TEST(Stations, ItDocksAtAWallOrInABayAndBacksOutBeforeItTurns) {
  const sim::Body wall{sim::box({{12.65, 0}}, {0.2, 3})};
  const std::vector<sim::Body> bay{
      wall, {sim::box({{11.6, 0.53}}, {2, 0.2})}, {sim::box({{11.6, -0.53}}, {2, 0.2})}};
  for (const std::vector<sim::Body>& dock : {std::vector{wall}, bay}) {
    sim::Scenario scenario = hall();
    scenario.world.insert(scenario.world.end(), dock.begin(), dock.end());
    scenario.actuators.delay = 0.1;
    MemoryMap map = network_of(scenario);
    name_at(map, "dock", 12, 0);
    Shift shift(scenario, map);
    for (int visit = 0; visit < 2; ++visit) {
      ASSERT_TRUE(shift.does(R"({"do": "repeat", "to": "dock"})"));
      EXPECT_LT(distance(shift.at(), {12, 0}), 0.02);
      EXPECT_LT(std::abs(shift.pose().yaw), kDegree);
      ASSERT_TRUE(shift.does(R"({"do": "repeat", "to": "start"})", 30));
      EXPECT_NEAR(std::abs(shift.pose().yaw), kPi, 0.1)
          << "it has turned, and not reversed all the way";
    }
  }
}

TEST(Stations, ItTurnsBeforeABayThatItMustEnterBackwards) {
  sim::Scenario scenario = hall();
  scenario.world.insert(scenario.world.end(), {{sim::box({{11.6, 0.56}}, {2, 0.2})},
                                               {sim::box({{11.6, -0.56}}, {2, 0.2})}});
  MemoryMap map = network_of(scenario);
  name_at(map, "dock", 12, kPi);
  Shift shift(scenario, map);
  ASSERT_TRUE(shift.does(R"({"do": "repeat", "to": "dock"})", 60));
  EXPECT_LT(distance(shift.at(), {12, 0}), 0.02);
  EXPECT_NEAR(std::abs(shift.pose().yaw), kPi, kDegree);
}

TEST(Stations, ItDrivesPastAJunctionToTurnWhereSomethingStandsAtIt) {
  sim::Scenario scenario = marked_ring();
  scenario.start_offset = {{15, 0}, kPi};
  scenario.obstacles = {{sim::disc({5.8, -0.9}, 0.3)}};
  const MemoryMap& map = taught_ring();
  const VertexId branch = map.graph().first_vertex(1) + 3;
  Shift shift(scenario, map);
  ASSERT_TRUE(shift.does(fmt::format(R"({{"do": "repeat", "to": {}}})", branch), 45));
  EXPECT_EQ(shift.events(EventKind::stop), 0);
}

}  // namespace
}  // namespace retrace::testing
