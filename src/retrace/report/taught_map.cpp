#include "retrace/report/taught_map.hpp"

#include <algorithm>

#include "retrace/map/display.hpp"
#include "retrace/map/spans.hpp"
#include "retrace/report/map_sketch.hpp"
#include "retrace/report/thinned.hpp"

namespace retrace::report {

std::vector<Vec2> dots_of(const Map& map) {
  MapSketch sketch;
  const double spacing = std::max(0.05, map::taught_length(map) / 10'000);
  for (const Vec2 point : map::map_outline(map, spacing)) sketch.add(point);
  return sketch.dots();
}

void draw_map(Scene& scene, const Map& map) {
  const std::vector<RunId> runs = map::taught_runs(map.graph());
  for (const RunId run : runs) {
    for (const Span& span : map::spans_left(map.graph(), run)) {
      Thinned<Vec2> path(std::max<std::size_t>(50'000 / runs.size(), 100));
      for (const Pose3& pose : map::taught_path(map, span))
        path.add({pose.position.x, pose.position.y});
      scene.routes.push_back(path.items());
    }
  }
  scene.map = dots_of(map);
  scene.route_name = "Taught";
}

}  // namespace retrace::report
