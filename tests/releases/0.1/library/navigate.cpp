// The whole navigator: observations in, commands out. The simulator stands in for the robot.

#include <cstdio>

#include "retrace/navigation/repeat.hpp"
#include "retrace/navigation/teach.hpp"
#include "retrace/sim/run.hpp"
#include "retrace/sim/scenery.hpp"

int main() {
  using namespace retrace;
  sim::Scenario world{.route = sim::route_of_moves({{.length = 15, .turn = 0.5}}),
                      .obstacles = {{sim::disc({7, 0.9}, 0.3)}}};
  world.world = sim::scatter({.count = 20, .boxes = true, .size = {0.5, 2}}, world.route);
  const Robot& robot = world.robot;
  const NavigationOptions options;

  // For a map that lasts, see retrace/store/map_file.hpp.
  MemoryMap map;
  Navigator teacher(make_teach(map, robot, options), robot, options);
  sim::lead(world, teacher);

  Navigator navigator(make_repeat(map, robot, options), robot, options);
  sim::Simulator simulator(world, sim::Phase::drive);
  for (int step = 0; step < 600; ++step) {
    const Command command = navigator.step(simulator.observe());
    if (command.state == DriveState::arrived) return 0;
    if (step % 10 == 0)
      std::printf("%4.1f s: %.2f m/s %s\n", command.t, command.speed, command.reason.c_str());
    simulator.advance(command);
  }
  return 1;
}
