#include <fmt/format.h>
#include <gtest/gtest.h>

#include <fstream>
#include <sstream>

#include "navigation/driving/drives.hpp"
#include "retrace/lidar/terrain/sight.hpp"
#include "retrace/navigation/driving/route_driver.hpp"

namespace retrace::navigation {
namespace {

TEST(DriverStates, TheManualShowsTheTable) {
  std::string table = "| From | Event | To |\n|---|---|---|\n";
  for (const auto& [from, event, to] : driver_transitions()) {
    std::string names;
    for (const DriverState state : from) {
      names += fmt::format("{}`{}`", names.empty() ? "" : ", ", name_of(state));
    }
    table += fmt::format("| {} | `{}` | `{}` |\n", names, name_of(event), name_of(to));
  }
  std::ostringstream manual;
  manual << std::ifstream(RETRACE_DOCS "/architecture.md").rdbuf();
  EXPECT_NE(manual.str().find(table + '\n'), std::string::npos) << table;
}

TEST(DriverStates, AGateThatOpensLeadsThroughThemInOrder) {
  sim::Scenario scenario = testing::course({{14}});
  scenario.obstacles = {{.shape = sim::box({{7, 0}}, {0.2, 8}), .vanishes = 12}};
  sim::Simulator simulator(scenario, sim::Phase::drive);
  RouteDriver driver(scenario.route, scenario.robot, {});
  std::vector<DriverState> story{driver.state()};
  for (int step = 0; step < 400 && story.back() != DriverState::arrived; ++step) {
    const Observation observation = simulator.observe();
    const Velocity velocity = simulator.truth().velocity;
    Tick tick{.t = observation.t, .actuators = {velocity.speed, velocity.turn_rate}};
    tick.outlook.actuators = tick.actuators;
    tick.response = {.delay = {0, 0.01}, .lag = {0.15, 0.01}, .turn_lag = {0.15, 0.01}};
    Guidance guidance;
    simulator.advance(driver.step(tick, simulator.truth().pose,
                                  lidar::sight(observation, scenario.robot, {}), guidance));
    if (driver.state() != story.back()) story.push_back(driver.state());
  }
  using enum DriverState;
  EXPECT_EQ(story, (std::vector{entering, approaching, blocked, following, arrived}));
}

}  // namespace

}  // namespace retrace::navigation
