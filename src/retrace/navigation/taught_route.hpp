#pragma once

#include <vector>

#include "retrace/map/map.hpp"
#include "retrace/route/waypoint.hpp"

namespace retrace {

/// One run's path, unrolled onto a plane edge by edge. Lengths and turns along the ground are kept,
/// so on hills the plane is not the view from above; only the robot's place beside the nearest
/// taught pose is ever carried over.
class TaughtRoute {
 public:
  /// `T_taught_robot` is the robot's frame in the one whose path the teach recorded. A route
  /// `backwards` runs from the end to the start. Its poses face as they did in the teach.
  TaughtRoute(const Map& map, RunId run, const Pose3& T_taught_robot, bool backwards);

  const std::vector<Waypoint>& waypoints() const { return waypoints_; }
  /// The vertex nearest to a waypoint along the chain.
  VertexId vertex_of(std::size_t waypoint) const { return anchors_[waypoint].vertex; }

  /// The waypoint of this vertex that is nearest to the robot.
  std::size_t nearest(VertexId vertex, const Pose3& T_vertex_robot) const;
  /// The waypoint nearest to the robot a short way on from `waypoint`, so never on a later pass.
  std::size_t advance(std::size_t waypoint, Vec2 position) const;
  /// `T_route_robot`, from the robot's pose at the waypoint's vertex.
  Pose2 pose_beside(std::size_t waypoint, const Pose3& T_vertex_robot) const;

 private:
  struct Anchor {
    VertexId vertex = 0;
    Pose3 T_waypoint_vertex;
  };

  std::vector<Waypoint> waypoints_;
  std::vector<Anchor> anchors_;
};

}  // namespace retrace
