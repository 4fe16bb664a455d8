#include "retrace/map/whereabouts.hpp"

#include "retrace/core/vec3.hpp"

namespace retrace {
namespace {

/// Where ways overlap or turn on the spot, these choose among poses that are equally near, m.
constexpr double kCostOfRadian = 0.1;
constexpr double kCostOfFacingBack = 0.15;
constexpr double kCostOfAnotherRun = 0.05;
constexpr double kCostOfRemovedWay = 0.5;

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

std::size_t MeasuredPath::split_at(double distance, const Edge* next) {
  constexpr double kSamePose = 0.003;
  const std::size_t before = index_at(distance);
  const bool is_last = before + 1 == poses.size();
  if (!is_last && along[before + 1] - distance < kSamePose &&
      distance - along[before] > kSamePose) {
    along[before + 1] = distance;
    return before + 1;
  }
  if (distance - along[before] < kSamePose || (is_last && next == nullptr)) {
    along[before] = distance;
    return before;
  }
  const Pose3 step = poses[before].inverse() * (is_last ? next->T_from_to.mean : poses[before + 1]);
  const double share = std::min((distance - along[before]) / length_of(step), 1.0);
  const Pose3 between =
      poses[before] * Pose3::from_euler(share * step.position, share * step.roll_pitch_yaw());
  const auto at = static_cast<std::ptrdiff_t>(before + 1);
  poses.insert(poses.begin() + at, between);
  along.insert(along.begin() + at, distance);
  return before + 1;
}

Pose3 pose_at(const Map& map, Spot spot) {
  MeasuredPath path(map.path(spot.vertex));
  const std::size_t index = path.split_at(spot.along, map.graph().edge_after(spot.vertex));
  return path.poses[index];
}

Foothold foothold_on(const Map& map, VertexId vertex, const Pose2& T_vertex_pose) {
  std::vector<Pose3> poses = map.path(vertex);
  if (const Edge* next = map.graph().edge_after(vertex)) poses.push_back(next->T_from_to.mean);
  const MeasuredPath path(std::move(poses));
  Spot spot{vertex};
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t i = 1; i < path.poses.size(); ++i) {
    const Vec2 from = path.poses[i - 1].planar().position;
    const Vec2 to = path.poses[i].planar().position;
    const double share = nearest_share(T_vertex_pose.position, from, to);
    const double gap = distance(T_vertex_pose.position, lerp(from, to, share));
    if (!(gap < least)) continue;
    least = gap;
    spot.along = std::min(std::lerp(path.along[i - 1], path.along[i], share),
                          map.graph().length_after(vertex));
  }
  return {spot, between(pose_at(map, spot).planar(), T_vertex_pose)};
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
      const Spot spot{id, std::min(path->along[i], graph.ways()[id].length)};
      const double cost = offset + kCostOfRadian * std::abs(std::remainder(turn, kPi)) +
                          (faces_back ? kCostOfFacingBack : 0) +
                          (is_own_run ? 0 : kCostOfAnotherRun) +
                          (graph.rules().after(spot).is_removed ? kCostOfRemovedWay : 0);
      if (cost >= least) continue;
      least = cost;
      best = {id, T_vertex_robot, {spot, faces_back}, offset, turn};
    }
  }
  return best;
}

}  // namespace retrace
