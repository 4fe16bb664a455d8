#pragma once

#include <gtest/gtest.h>

#include "retrace/sim/drives/teach_script.hpp"
#include "retrace/sim/ray_caster.hpp"
#include "retrace/sim/run.hpp"
#include "retrace/sim/scenery.hpp"
#include "retrace/sim/simulator.hpp"

// Small simulated sites, and drives over them.

namespace retrace::testing {

enum class Scanner { laser, lidar };

/// A route among scattered boxes.
inline sim::Scenario yard(Scanner scanner, const std::vector<sim::Move>& moves,
                          std::uint64_t layout = 1) {
  sim::Scenario scenario{.route = sim::route_of_moves(moves), .laser = {.beams = 360}};
  scenario.world =
      sim::scatter({.count = 16, .boxes = true, .size = {0.5, 2}, .gap = {3, 7}, .seed = layout},
                   scenario.route);
  if (scanner == Scanner::lidar) {
    scenario.robot.T_robot_sensor.position.z = 0.9;
    scenario.spinning_lidar = {.rings = 24, .columns = 240, .highest = 0.15, .range = 25};
  }
  return scenario;
}

/// Carries the robot along the route, with the obstacles and faults of a repeat, and calls
/// `visit(observation, truth)` at each step.
template <typename Visit>
void carry(const sim::Scenario& scenario, const Visit& visit) {
  sim::Simulator simulator(scenario, sim::Phase::drive);
  const std::vector<Pose2> script = sim::teach_script(scenario);
  for (std::size_t i = 0; i < script.size(); ++i) {
    if (i > 0) simulator.carry_to(script[i]);
    visit(simulator.observe(), simulator.truth());
  }
}

inline MemoryMap taught(const sim::Scenario& scenario) {
  MemoryMap map;
  sim::teach(scenario, map);
  return map;
}

class WithLidar : public ::testing::Test {
  void SetUp() override {
    if (!sim::RayCaster::is_available()) GTEST_SKIP() << "built without Embree";
  }
};

class WithEitherScanner : public ::testing::TestWithParam<Scanner> {
  void SetUp() override {
    if (GetParam() == Scanner::lidar && !sim::RayCaster::is_available()) {
      GTEST_SKIP() << "built without Embree";
    }
  }
};

inline void PrintTo(Scanner scanner, std::ostream* out) {
  *out << (scanner == Scanner::laser ? "laser" : "lidar");
}

inline auto both_scanners() { return ::testing::Values(Scanner::laser, Scanner::lidar); }

}  // namespace retrace::testing
