#pragma once

#include "retrace/map/map.hpp"
#include "retrace/map/routing.hpp"
#include "retrace/map/submap_cache.hpp"
#include "retrace/map/tracking.hpp"

namespace retrace {

/// Where the robot is on the network. In any layout its pose is `layout[vertex] * T_vertex_robot`.
struct Whereabouts {
  VertexId vertex = 0;  ///< That of the stance
  UncertainPose T_vertex_robot;
  Stance stance;      ///< On the taught way beside the robot
  double offset = 0;  ///< From that way, m
  double turn = 0;    ///< By how much the robot heads to the left of the teach, rad
};

/// A vertex's path, with each pose's distance from the vertex.
struct MeasuredPath {
  explicit MeasuredPath(std::vector<Pose3> path);

  /// The last pose that is not beyond a distance.
  std::size_t index_at(double distance) const;
  /// The pose at just that distance, which is put in if the path has none. `next` is the next
  /// vertex, to which the way goes on from the last pose; null at the end of a run.
  std::size_t split_at(double distance, const Edge* next);

  std::vector<Pose3> poses;
  std::vector<double> along;
};

/// A pose, as a spot and what remains.
struct Foothold {
  Spot spot;
  Pose2 T_spot_pose;
};

/// The taught pose at a spot, in the frame of its vertex.
Pose3 pose_at(const Map& map, Spot spot);
/// On one vertex's way, nearest to a pose in its frame.
Foothold foothold_on(const Map& map, VertexId vertex, const Pose2& T_vertex_pose);

/// Finds the taught way beside a robot. The map must outlive it.
class WayFinder {
 public:
  /// `T_taught_robot` is the robot's frame in the one whose path the teach recorded.
  WayFinder(const Map& map, const Pose3& T_taught_robot)
      : map_(&map), T_taught_robot_(T_taught_robot) {}

  /// Among the ways of the fix's vertex and its neighbours, below `limit`.
  Whereabouts beside(const Fix& fix, VertexId limit = std::numeric_limits<VertexId>::max());

 private:
  const Map* map_;
  Pose3 T_taught_robot_;
  SubmapCache<const MeasuredPath> paths_{16};
};

}  // namespace retrace
