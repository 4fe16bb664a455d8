#pragma once

#include <vector>

#include "retrace/obstacles/sighting.hpp"

namespace retrace::obstacles {

/// What is solid round the robot, in a fixed frame: the latest scan, and whatever earlier scans saw
/// in places that it cannot see. A point is forgotten only when a ray shows its place again, or
/// when the robot has left it out of reach.
class ObstacleMemory {
 public:
  explicit ObstacleMemory(double reach) : reach_(reach) {}

  void update(const Sighting& sighting, const Pose2& T_world_robot, double t = 0);
  /// Adds points in the fixed frame, which no wake takes away.
  void keep(const std::vector<SolidPoint>& points);
  /// Drops the new points that have appeared in these places since a time, which belong to
  /// something that moves. What was there before it came stays.
  void forget_within(const std::vector<Disc>& discs, double since);

  /// At most one taught and one new point to each cell of a fine grid.
  const std::vector<SolidPoint>& points() const { return points_; }

 private:
  double reach_;
  std::vector<SolidPoint> points_;
  std::vector<double> first_seen_;  ///< For each point
};

}  // namespace retrace::obstacles
