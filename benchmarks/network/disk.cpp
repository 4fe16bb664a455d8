#include <fmt/core.h>

#include <chrono>
#include <thread>

#include "common/stopwatch.hpp"
#include "network/studies.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/sim/run.hpp"
#include "retrace/sim/scenery.hpp"
#include "retrace/store/map_file.hpp"
#include "support/scratch.hpp"
#include "support/simulated_disk.hpp"

namespace retrace::bench {
namespace {

using Clock = std::chrono::steady_clock;

struct DiskDrive {
  std::vector<double> milliseconds;
  std::vector<Command> commands;
};

/// In real time, as a robot would. The disk stalls for 2 s of every 5.
DiskDrive drive_live(const sim::Scenario& scenario, Map& map, const Goal& goal, bool stalls) {
  Navigator navigator(make_mission(map, scenario.robot, scenario.settings, {goal}), scenario.robot,
                      scenario.settings);
  const bool teaches = goal.kind == GoalKind::teach;
  sim::Simulator simulator(scenario, teaches ? sim::Phase::teach : sim::Phase::drive);
  DiskDrive drive;
  const Clock::time_point start = Clock::now();
  for (int step = 0; step < 300; ++step) {
    const Observation observation = simulator.observe();
    std::this_thread::sleep_until(start + std::chrono::milliseconds(100 * (step + 1)));
    testing::SimulatedDisk::stall(stalls && step % 50 >= 20 && step % 50 < 40);
    const Clock::time_point before = Clock::now();
    drive.commands.push_back(navigator.step(observation));
    drive.milliseconds.push_back(
        std::chrono::duration<double, std::milli>(Clock::now() - before).count());
    simulator.advance(teaches ? Command{.speed = 1.25} : drive.commands.back());
  }
  navigator.finish();
  return drive;
}

}  // namespace

void measure_stalls() {
  const testing::SimulatedDisk disk;
  const testing::Scratch folder;
  sim::Scenario scenario{.route = sim::route_of_moves({{40}})};
  scenario.world =
      sim::scatter({.count = 60, .boxes = true, .size = {0.4, 1.5}, .gap = {3, 8}}, scenario.route);
  scenario.settings.is_live = true;
  scenario.settings.network.remember = true;
  fmt::print("| Drive | Disk | Median step | Longest step | Commands that differ |\n");
  for (const GoalKind kind : {GoalKind::teach, GoalKind::repeat}) {
    std::vector<Command> healthy;
    for (const bool stalls : {false, true}) {
      const DiskDrive drive = drive_live(
          scenario, *open_or_create_map(folder / (stalls ? "a" : "b")), {.kind = kind}, stalls);
      if (!stalls) healthy = drive.commands;
      std::size_t differing = 0;
      for (std::size_t i = 0; i < healthy.size(); ++i)
        differing += healthy[i] != drive.commands[i] ? 1 : 0;
      fmt::print("| {} | {} | {:.2f} ms | {:.1f} ms | {} |\n", name_of(kind),
                 stalls ? "stalling" : "healthy", median(drive.milliseconds),
                 quantile(drive.milliseconds, 1), differing);
    }
  }
}

}  // namespace retrace::bench
