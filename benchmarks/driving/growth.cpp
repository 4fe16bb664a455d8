#include <fmt/core.h>
#include <malloc.h>

#include "common/stopwatch.hpp"
#include "driving/studies.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/sim/drives/mission.hpp"
#include "retrace/sim/scenery.hpp"

namespace retrace::bench {
namespace {

sim::Scenario winding_lane(int length, int obstacles) {
  std::vector<sim::Move> moves;
  for (int along = 0; along < length; along += 25)
    moves.push_back({25, along % 50 == 0 ? 0.5 : -0.5});
  sim::Scenario scenario{.route = sim::route_of_moves(moves)};
  scenario.world =
      sim::scatter({.count = length / 2, .boxes = true, .size = {0.4, 2}}, scenario.route);
  for (int i = 0; i < obstacles; ++i) {
    const Pose2 pose = sim::pose_along(scenario.route, 5 + (length - 10.0) * (i + 0.5) / obstacles);
    scenario.obstacles.push_back({sim::disc(pose * Vec2{0, i % 2 == 0 ? 0.7 : -0.7}, 0.2)});
  }
  return scenario;
}

/// Of the navigator and the simulator together, in seconds.
std::pair<double, double> teach_and_repeat_times(const sim::Scenario& scenario) {
  MemoryMap map;
  const Stopwatch teaching;
  sim::teach(scenario, map);
  const double taught = teaching.milliseconds();
  const Stopwatch repeating;
  if (sim::repeat(scenario, map).outcome != sim::Outcome::arrived)
    throw std::runtime_error("the robot did not arrive");
  return {taught / 1000, repeating.milliseconds() / 1000};
}

void drive_for_an_hour() {
  const sim::Move bend{2.5 * kPi, kPi / 2};
  sim::Scenario scenario{
      .route = sim::route_of_moves({{40}, bend, {20}, bend, {40}, bend, {20}, bend}),
      .closes_loop = true,
      .obstacles = {{sim::disc({20, 0.2}, 0.4)}}};
  scenario.world = sim::scatter({.count = 70, .boxes = true, .size = {0.4, 2}}, scenario.route);
  MemoryMap map;
  sim::teach_network(scenario, map);
  Navigator navigator(make_mission(map, scenario.robot, {}, {{.laps = 100}}), scenario.robot, {});
  sim::Simulator simulator(scenario, sim::Phase::drive);
  fmt::print("Heap in use, MB, after each 10 minutes of laps:");
  for (int minutes = 10; minutes <= 60; minutes += 10) {
    while (simulator.truth().t < 60.0 * minutes)
      simulator.advance(navigator.step(simulator.observe()));
    const struct mallinfo2 heap = mallinfo2();
    fmt::print(" {:.1f}", static_cast<double>(heap.uordblks + heap.hblkhd) / 1e6);
  }
  fmt::print("; {:.2f} km driven\n", checked(navigator.status().guidance).progress / 1000);
}

}  // namespace

void measure_growth() {
  const auto [short_teach, short_repeat] = teach_and_repeat_times(winding_lane(100, 2));
  const auto [long_teach, long_repeat] = teach_and_repeat_times(winding_lane(1000, 20));
  const double cluttered = teach_and_repeat_times(winding_lane(100, 20)).second;
  fmt::print("Ten times the log: {:.1f} times the teach\n", long_teach / short_teach);
  fmt::print("Ten times the route: {:.1f} times the repeat\n", long_repeat / short_repeat);
  fmt::print("Ten times the obstacles: {:.1f} times the repeat\n", cluttered / short_repeat);
  drive_for_an_hour();
}

}  // namespace retrace::bench
