#include "retrace/map/display.hpp"

#include <array>
#include <map>
#include <set>

#include "retrace/map/spans.hpp"
#include "retrace/map/whereabouts.hpp"

namespace retrace::map {
namespace {

using Cube = std::array<std::int64_t, 3>;

Cube cube_of(Vec3 point, double side) {
  return {std::llround(point.x / side), std::llround(point.y / side), std::llround(point.z / side)};
}

/// A camera's are its landmarks, as far as their depth is known.
std::vector<Point3f> points_of(Submap submap) {
  for (const Landmark& landmark : submap.landmarks) {
    if (landmark.sigma_along < 0.3) submap.points.push_back(landmark.position);
  }
  return std::move(submap.points);
}

/// The points of a 3D submap that have another well above or below them.
std::vector<Point3f> upright_points(const Submap& submap) {
  std::map<Cube, float> heights;
  for (const Point3f& p : submap.points) heights[cube_of({p.x, p.y, p.z}, submap.cell)] = p.z;
  std::vector<Point3f> upright;
  for (const Landmark& landmark : submap.landmarks) {
    if (landmark.sigma_along < 0.3 && landmark.position.z > 0.3)
      upright.push_back(landmark.position);
  }
  for (const Point3f& p : submap.points) {
    const auto above = heights.find(cube_of({p.x, p.y, p.z + submap.cell}, submap.cell));
    if (above != heights.end() && above->second - p.z > 0.8 * submap.cell) upright.push_back(p);
  }
  return upright;
}

}  // namespace

std::vector<RunId> taught_runs(const PoseGraph& graph) {
  std::vector<RunId> runs;
  for (VertexId id = 0; id < graph.vertices().size(); ++id) {
    if (graph.is_removed(id)) continue;
    runs.push_back(graph.vertices()[id].run);
    id = graph.end_of(runs.back()).vertex;
  }
  return runs;
}

std::vector<Pose3> taught_path(const Map& map, Span span) {
  std::vector<Pose3> poses;
  for (VertexId id = span.from.vertex; id <= span.to.vertex; ++id) {
    const MeasuredPath path(map.path(id));
    const std::size_t first =
        id == span.from.vertex && span.from.along > 0 ? path.index_at(span.from.along) : 0;
    const std::size_t end =
        id == span.to.vertex ? path.index_at(span.to.along) + 1 : path.poses.size();
    for (std::size_t i = first; i < end; ++i)
      poses.push_back(map.graph().vertices()[id].T_map_vertex * path.poses[i]);
  }
  return poses;
}

std::vector<Pose3> taught_path(const Map& map, RunId run) {
  return taught_path(map, Span{{map.graph().first_vertex(run)}, map.graph().end_of(run)});
}

double taught_length(const Map& map) {
  double length = 0;
  for (const RunId run : taught_runs(map.graph())) {
    for (const Span& span : spans_left(map.graph(), run)) length += length_of(map.graph(), span);
  }
  return length;
}

std::vector<Vec3> map_points(const Map& map, double spacing) {
  std::vector<Vec3> points;
  std::set<Cube> taken;
  const std::vector<Vertex>& vertices = map.graph().vertices();
  for (VertexId id = 0; id < vertices.size(); ++id) {
    if (map.graph().is_removed(id)) continue;
    for (const Point3f& p : points_of(map.submap(id))) {
      const Vec3 point = vertices[id].T_map_vertex * Vec3{p.x, p.y, p.z};
      if (taken.insert(cube_of(point, spacing)).second) points.push_back(point);
    }
  }
  return points;
}

std::vector<Vec2> map_outline(const Map& map, double spacing) {
  std::vector<Vec2> points;
  std::set<Cube> taken;
  const std::vector<Vertex>& vertices = map.graph().vertices();
  for (VertexId id = 0; id < vertices.size(); ++id) {
    if (map.graph().is_removed(id)) continue;
    const Submap submap = map.submap(id);
    const bool planar = map.graph().runs()[vertices[id].run].sensor == Sensor::laser;
    for (const Point3f& p : planar ? submap.points : upright_points(submap)) {
      const Vec3 point = vertices[id].T_map_vertex * Vec3{p.x, p.y, p.z};
      if (taken.insert(cube_of({point.x, point.y, 0}, spacing)).second) {
        points.push_back({point.x, point.y});
      }
    }
  }
  return points;
}

}  // namespace retrace::map
