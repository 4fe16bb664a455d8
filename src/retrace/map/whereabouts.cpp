#include "retrace/map/whereabouts.hpp"

namespace retrace {
namespace {

/// Where ways overlap or turn on the spot, these choose among poses that are equally near, m.
constexpr double kCostOfRadian = 0.1;
constexpr double kCostOfFacingBack = 0.15;
constexpr double kCostOfAnotherRun = 0.05;

}  // namespace

MeasuredPath::MeasuredPath(std::vector<Pose3> path) : poses(std::move(path)), along{0} {
  for (std::size_t i = 1; i < poses.size(); ++i) {
    along.push_back(along.back() + length_of(poses[i - 1].inverse() * poses[i]));
  }
}

std::size_t MeasuredPath::index_at(double distance) const {
  // A stored path has less precision than the lengths that were measured on it.
  constexpr double kRounding = 1e-4;
  const auto beyond = std::upper_bound(along.begin() + 1, along.end(), distance + kRounding);
  return static_cast<std::size_t>(beyond - along.begin()) - 1;
}

Whereabouts WayFinder::beside(const Fix& fix, VertexId limit) {
  const PoseGraph& graph = map_->graph();
  const Pose3 T_robot_taught = T_taught_robot_.inverse();
  Whereabouts best;
  double least = std::numeric_limits<double>::infinity();
  for (const auto& [id, T_fix_vertex] : graph.around(fix.vertex, 2)) {
    if (id >= limit && id != fix.vertex) continue;
    const std::shared_ptr<const MeasuredPath> path =
        paths_.get(id, [this, vertex = id] { return MeasuredPath(map_->path(vertex)); });
    const UncertainPose T_vertex_robot = T_fix_vertex.inverse() * fix.T_vertex_robot;
    const Pose2 robot = (T_vertex_robot.mean * T_robot_taught).planar();
    const bool is_own_run = graph.vertices()[id].run == graph.vertices()[fix.vertex].run;
    for (std::size_t i = 0; i < path->poses.size(); ++i) {
      const Vec3 at = path->poses[i].position;
      const double offset = distance({at.x, at.y}, robot.position);
      if (offset >= least) continue;
      const double turn = wrap_angle(robot.yaw - path->poses[i].planar().yaw);
      const bool faces_back = std::abs(turn) > kPi / 2;
      const double cost = offset + kCostOfRadian * std::abs(std::remainder(turn, kPi)) +
                          (faces_back ? kCostOfFacingBack : 0) +
                          (is_own_run ? 0 : kCostOfAnotherRun);
      if (cost >= least) continue;
      least = cost;
      const Spot spot{id, std::min(path->along[i], graph.ways()[id].length)};
      best = {id, T_vertex_robot, {spot, faces_back}, offset, turn};
    }
  }
  return best;
}

}  // namespace retrace
