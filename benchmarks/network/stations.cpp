#include <fmt/core.h>

#include <algorithm>

#include "network/studies.hpp"
#include "retrace/core/random.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/sim/drives/mission.hpp"
#include "retrace/sim/scenery.hpp"

namespace retrace::bench {
namespace {

constexpr int kSites = 25;
constexpr double kStationWay = 16;

struct Machine {
  const char* name;
  Robot robot;
  double delay;
  double dead_band;
  bool has_cloud = false;
};

struct Misses {
  std::vector<double> distances;
  std::vector<double> angles;
  int unfinished = 0;
};

/// Names the pose at which the robot is put down, and comes back to it from each end of the way.
void visit_station(const Machine& machine, std::uint64_t seed, Misses& misses) {
  Random random(seed);
  sim::Scenario scenario{.robot = machine.robot,
                         .route = sim::route_of_moves({{kStationWay, random.uniform(-1, 1)}})};
  scenario.settings.seed = seed;
  scenario.world =
      sim::scatter({.count = 20, .boxes = true, .size = {0.4, 1.5}, .gap = {2, 6}, .seed = seed},
                   stations_of(scenario, sim::kScatterSpacing));
  if (machine.has_cloud) {
    scenario.spinning_lidar.emplace().rings = 16;
    scenario.robot.T_robot_sensor.position.z = 0.8;
  }
  scenario.actuators.delay = machine.delay;
  scenario.actuators.dead_band = machine.dead_band;
  scenario.mount_error.yaw = random.uniform(-0.02, 0.02);
  MemoryMap map;
  sim::teach_network(scenario, map);

  const Pose2 aside{{0, random.uniform(-0.1, 0.1)},
                    machine.robot.is_car() ? 0 : random.uniform(-kPi, kPi)};
  scenario.start_offset =
      sim::pose_along(scenario.route, random.uniform(5, kStationWay - 5)) * aside;
  sim::Simulator simulator(scenario, sim::Phase::drive);
  Navigator navigator(make_mission(map, scenario.robot, scenario.settings), scenario.robot,
                      scenario.settings);
  const auto step = [&](std::vector<Goal> goals = {}) {
    Observation observation = simulator.observe();
    observation.goals = std::move(goals);
    const Command command = navigator.step(observation);
    simulator.advance(command);
    return command.state;
  };
  const Pose2 named = simulator.truth().pose;
  for (int i = 0; i < 30; ++i) step();
  step({{.kind = GoalKind::name, .name = "station"}});
  for (const char* end : {"end", "start"}) {
    DriveState state = step({{.targets = {{end}}}, {.targets = {{"station"}}}});
    for (int i = 0; i < 2000 && state != DriveState::arrived; ++i) state = step();
    for (int i = 0; i < 10; ++i) step();
    const Pose2 miss = between(named, simulator.truth().pose);
    misses.unfinished += state == DriveState::arrived ? 0 : 1;
    misses.distances.push_back(100 * norm(miss.position));
    misses.angles.push_back(std::abs(miss.yaw) * 180 / kPi);
  }
}

std::string spread_of(std::vector<double> values) {
  std::ranges::sort(values);
  return fmt::format("{:.1f}, {:.1f}", values[values.size() / 2], values.back());
}

}  // namespace

void measure_stations() {
  fmt::print(
      "| Robot | Miss, median and worst, cm | Heading, ° | Within 2 cm and 1° | Not arrived "
      "|\n|---|---|---|---|---|\n");
  for (const Machine& machine :
       {Machine{"Cart", sim::cart(), 0, 0},
        Machine{"Cart, 0.15 s late, dead band 3 cm/s", sim::cart(), 0.15, 0.03},
        Machine{"Cart, 0.3 s late, dead band 6 cm/s", sim::cart(), 0.3, 0.06},
        Machine{"Car, 0.15 s late, dead band 3 cm/s", sim::car(), 0.15, 0.03},
        Machine{"Cart with 16 beams, 0.15 s late, dead band 3 cm/s", sim::cart(), 0.15, 0.03,
                true}}) {
    Misses misses;
    for (int site = 1; site <= kSites; ++site) visit_station(machine, site, misses);
    int within = 0;
    for (std::size_t i = 0; i < misses.angles.size(); ++i)
      within += misses.distances[i] <= 2 && misses.angles[i] <= 1 ? 1 : 0;
    fmt::print("| {} | {} | {} | {} of {} | {} |\n", machine.name, spread_of(misses.distances),
               spread_of(misses.angles), within, misses.angles.size(), misses.unfinished);
  }
}

}  // namespace retrace::bench
