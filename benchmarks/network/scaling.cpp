#include <fmt/core.h>

#include "common/stopwatch.hpp"
#include "network/long_way.hpp"
#include "network/studies.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/map/places.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/sim/drives/mission.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::bench {
namespace {

constexpr int kTimedSteps = 3500;

void time_drive(const sim::Scenario& scenario, const std::filesystem::path& path) {
  const Stopwatch opening;
  const std::unique_ptr<const Map> map = open_map(path);
  const double opened = opening.milliseconds();
  const Goal repeat{.targets = {{"end"}}};
  const Stopwatch planning;
  const NetworkRoute route = preview_route(map->graph(), repeat, {}, 0, scenario.robot, {});
  const double planned = planning.milliseconds();

  const Goal here{.kind = GoalKind::here, .targets = {{.vertex = 0}}};
  Navigator navigator(make_mission(*map, scenario.robot, {}, {here, repeat}), scenario.robot, {});
  sim::Simulator simulator(scenario, sim::Phase::drive);
  std::vector<double> steps;
  for (int i = 0; i < kTimedSteps; ++i) {
    const Observation observation = simulator.observe();
    const Stopwatch step;
    const Command command = navigator.step(observation);
    steps.push_back(step.milliseconds());
    simulator.advance(command);
  }
  fmt::print(
      "| {} | {:.0f} | {:.1f} | {:.2f} | {:.1f} | {:.0f} | {:.3f} | {:.3f} | {:.2f} | {:.0f} |\n",
      map->graph().vertices().size(), static_cast<double>(file_size(path)) / 1e6, opened, planned,
      route.length / 1000, checked(navigator.status().guidance).progress, median(steps),
      mean(steps), quantile(steps, 0.99), peak_megabytes());
}

}  // namespace

void measure_network_scaling(const std::filesystem::path& folder) {
  const sim::Scenario scenario = long_way();
  create_directories(folder);
  in_child([&] {
    MemoryMap original;
    sim::teach(scenario, original);
    write_copies(original, 1, folder / "small.retrace");
    write_copies(original, 100, folder / "large.retrace");
  });
  fmt::print(
      "| Vertices | File, MB | Opening, ms | Planning, ms | Route, km | Driven, m | Step: median, "
      "ms | mean | 99th percentile | Peak memory, MB |\n");
  for (const char* name : {"small.retrace", "large.retrace"})
    in_child([&] { time_drive(scenario, folder / name); });
}

}  // namespace retrace::bench
