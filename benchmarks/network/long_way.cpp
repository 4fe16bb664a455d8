#include "network/long_way.hpp"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "retrace/sim/scenery.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::bench {

sim::Scenario long_way() {
  sim::Scenario scenario{
      .route = sim::route_of_moves({{100, 1}, {100, -1.5}, {100, 1}, {100, -1}, {100, 0.5}})};
  scenario.world = sim::scatter({.count = 200, .boxes = true, .size = {0.4, 2}}, scenario.route);
  for (double along = 30; along < 480; along += 50) {
    scenario.obstacles.push_back(
        {sim::disc(sim::pose_along(scenario.route, along) * Vec2{0, 0.2}, 0.3)});
  }
  return scenario;
}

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

void in_child(const std::function<void()>& work) {
  std::fflush(stdout);
  if (const pid_t child = fork(); child != 0) {
    waitpid(child, nullptr, 0);
    return;
  }
  work();
  std::fflush(stdout);
  _exit(0);
}

double peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

}  // namespace retrace::bench
