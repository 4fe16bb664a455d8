#include "retrace/navigation/taught_route.hpp"

#include <algorithm>
#include <limits>

namespace retrace {

TaughtRoute::TaughtRoute(const Map& map, RunId run, const Pose3& T_taught_robot, bool backwards) {
  const std::vector<Edge> chain = map.graph().chain(run);
  VertexId vertex = map.graph().first_vertex(run);
  Pose3 T_last_vertex = map.graph().vertices()[vertex].T_map_vertex;
  Pose2 unrolled;
  for (std::size_t link = 0; link <= chain.size(); ++link) {
    const std::vector<Pose3> path = map.path(vertex);
    const Pose3& T_map_vertex = map.graph().vertices()[vertex].T_map_vertex;
    for (std::size_t i = 0; i < path.size(); ++i) {
      const Pose3 pose = path[i] * T_taught_robot;
      unrolled = unrolled * (T_last_vertex * pose).planar();
      T_last_vertex = pose.inverse();
      waypoints_.push_back({.pose = unrolled, .z = (T_map_vertex * pose).position.z});
      const bool is_nearer_next = link < chain.size() && 2 * i > path.size();
      anchors_.push_back(is_nearer_next
                             ? Anchor{chain[link].to, T_last_vertex * chain[link].T_from_to.mean}
                             : Anchor{vertex, T_last_vertex});
    }
    if (link == chain.size()) break;
    T_last_vertex = T_last_vertex * chain[link].T_from_to.mean;
    vertex = chain[link].to;
  }
  if (!backwards) return;
  std::reverse(waypoints_.begin(), waypoints_.end());
  std::reverse(anchors_.begin(), anchors_.end());
}

std::size_t TaughtRoute::nearest(VertexId vertex, const Pose3& T_vertex_robot) const {
  // A route may pass one spot twice within a vertex's reach; the earlier pass wins a near tie.
  constexpr double kCostOfSkipping = 0.002;  // m for each waypoint
  std::size_t best = 0;
  double least = std::numeric_limits<double>::infinity();
  double skipped = 0;
  for (std::size_t i = 0; i < anchors_.size(); ++i) {
    if (anchors_[i].vertex != vertex) continue;
    const double cost = length_of(anchors_[i].T_waypoint_vertex * T_vertex_robot) + skipped;
    skipped += kCostOfSkipping;
    if (cost >= least) continue;
    least = cost;
    best = i;
  }
  return best;
}

std::size_t TaughtRoute::advance(std::size_t waypoint, Vec2 position) const {
  const auto at = [&](std::size_t i) { return waypoints_[i].pose.position; };
  double least = distance(at(waypoint), position);
  // The further off the route the robot is, the more of a corner it may have cut.
  double left = 1 + 2 * least;
  for (std::size_t i = waypoint + 1; i < waypoints_.size() && left > 0; ++i) {
    left -= distance(at(i - 1), at(i));
    if (distance(at(i), position) >= least) continue;
    least = distance(at(i), position);
    waypoint = i;
  }
  return waypoint;
}

Pose2 TaughtRoute::pose_beside(std::size_t waypoint, const Pose3& T_vertex_robot) const {
  return waypoints_[waypoint].pose *
         (anchors_[waypoint].T_waypoint_vertex * T_vertex_robot).planar();
}

}  // namespace retrace
