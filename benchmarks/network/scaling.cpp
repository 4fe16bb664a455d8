#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/stopwatch.hpp"
#include "network/studies.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/map/places.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/sim/drives/mission.hpp"
#include "retrace/sim/scenery.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::bench {
namespace {

constexpr int kTimedSteps = 3500;

/// Lays copies of one teach end to end, each also joined to the middle of the one before.
void write_copies(const Map& original, int copies, const std::filesystem::path& path) {
  const PoseGraph& from = original.graph();
  const auto count = static_cast<VertexId>(from.vertices().size());
  std::filesystem::remove(path);
  const std::unique_ptr<Map> map = create_map(path);
  PoseGraph& graph = map->graph();
  for (VertexId first = 0; first < copies * count; first += count) {
    const RunId run = graph.add(from.runs().front());
    for (VertexId id = 0; id < count; ++id) {
      Vertex vertex = from.vertices()[id];
      vertex.run = run;
      vertex.T_map_vertex.position.y += 20.0 * run;
      graph.add(vertex);
      if (id > 0)
        graph.add(Edge{first + id - 1, first + id, EdgeKind::temporal,
                       from.edge_after(id - 1)->T_from_to});
      map->put_path(first + id, original.path(id));
      map->put_submap(first + id, original.submap(id));
    }
    if (first > 0) graph.add(Edge{.from = first - 1, .to = first, .kind = EdgeKind::spatial});
    map->commit();
  }
}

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
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  fmt::print(
      "| {} | {:.0f} | {:.1f} | {:.2f} | {:.1f} | {:.0f} | {:.3f} | {:.3f} | {:.2f} | {:.0f} |\n",
      map->graph().vertices().size(), static_cast<double>(file_size(path)) / 1e6, opened, planned,
      route.length / 1000, checked(navigator.status().guidance).progress, median(steps),
      mean(steps), quantile(steps, 0.99), static_cast<double>(usage.ru_maxrss) / 1024);
}

/// So that each has a peak of memory of its own.
template <typename Work>
void in_child(const Work& work) {
  std::fflush(stdout);
  if (const pid_t child = fork(); child != 0) {
    waitpid(child, nullptr, 0);
    return;
  }
  work();
  std::fflush(stdout);
  _exit(0);
}

}  // namespace

void measure_network_scaling(const std::filesystem::path& folder) {
  sim::Scenario scenario{
      .route = sim::route_of_moves({{100, 1}, {100, -1.5}, {100, 1}, {100, -1}, {100, 0.5}})};
  scenario.world = sim::scatter({.count = 200, .boxes = true, .size = {0.4, 2}}, scenario.route);
  for (double along = 30; along < 480; along += 50) {
    scenario.obstacles.push_back(
        {sim::disc(sim::pose_along(scenario.route, along) * Vec2{0, 0.2}, 0.3)});
  }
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
