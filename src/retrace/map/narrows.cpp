#include "retrace/map/narrows.hpp"

#include <algorithm>

#include "retrace/map/swept_area.hpp"
#include "retrace/map/whereabouts.hpp"

namespace retrace::map {
namespace {

/// So much of the way before and after a pose counts as its sides, m.
constexpr double kAbeam = 0.15;
/// At each side, m.
constexpr double kLeastGap = 0.075;

double breadth_of(const Footprint& body) { return body.high().y - body.low().y; }

/// Whatever the teach did not drive through, from above.
std::vector<Vec2> solids_beside(const Map& map, VertexId vertex, const Submap& submap,
                                const Robot& robot) {
  std::vector<Vec2> solids;
  const Terrain& terrain = submap.terrain;
  for (int index = 0; index < std::ssize(terrain.cells); ++index) {
    const TerrainCell& cell = terrain.cells[index];
    if (cell.footing == Footing::steep ||
        (cell.footing == Footing::solid && cell.bottom < robot.height))
      solids.push_back(terrain.centre_of(index));
  }
  if (map.graph().runs()[map.graph().vertices()[vertex].run].sensor == Sensor::laser) {
    for (const Point3f& point : submap.points) solids.push_back({point.x, point.y});
  }
  const double reach = map.graph().length_after(vertex) + 2 * robot.footprint.radius();
  const SweptArea swept = swept_around(map, vertex, 2, robot.footprint, {});
  std::erase_if(solids, [&](Vec2 solid) {
    return norm(solid) > reach || swept.covers(solid, -kSweptTolerance);
  });
  return solids;
}

double width_at(const Pose2& pose, const std::vector<Vec2>& solids) {
  double left = INFINITY;
  double right = INFINITY;
  const Pose2 T_pose_vertex = pose.inverse();
  for (const Vec2 solid : solids) {
    const Vec2 seen = T_pose_vertex * solid;
    double& side = seen.y > 0 ? left : right;
    if (std::abs(seen.x) <= kAbeam) side = std::min(side, std::abs(seen.y));
  }
  return left + right;
}

}  // namespace

std::vector<Narrow> narrows_for(const Map& map, const Robot& robot) {
  const PoseGraph& graph = map.graph();
  const double needed = breadth_of(robot.footprint) + 2 * kLeastGap;
  std::vector<Narrow> narrows;
  for (VertexId vertex = 0; vertex < graph.vertices().size(); ++vertex) {
    const Footprint* teacher = smaller_teacher(graph, vertex, robot.footprint);
    if (teacher == nullptr || graph.is_removed(vertex) ||
        breadth_of(robot.footprint) < breadth_of(*teacher) + kSweptTolerance)
      continue;
    const Submap submap = map.submap(vertex);
    const std::vector<Vec2> solids = solids_beside(map, vertex, submap, robot);
    const MeasuredPath path(map.path(vertex));
    for (std::size_t i = 0; i < path.poses.size(); ++i) {
      // What makes a cell solid may be at its far side.
      const double width = width_at(path.poses[i].planar(), solids) + submap.terrain.cell;
      if (width >= needed) continue;
      const Spot spot{vertex, std::min(path.along[i], graph.length_after(vertex))};
      const Span span{graph.moved(spot, -kAbeam), graph.moved(spot, kAbeam)};
      if (narrows.empty() || narrows.back().span.to < span.from) narrows.push_back({span, width});
      narrows.back().span.to = span.to;
      narrows.back().width = std::min(narrows.back().width, width);
    }
  }
  return narrows;
}

const Narrow* narrow_on(const std::vector<Narrow>& narrows, Span span) {
  const auto found = std::ranges::find_if(narrows, [span](const Narrow& narrow) {
    return narrow.span.from < span.to && span.from < narrow.span.to;
  });
  return found != narrows.end() ? &*found : nullptr;
}

}  // namespace retrace::map
