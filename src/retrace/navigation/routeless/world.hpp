#pragma once

#include <deque>
#include <vector>

#include "retrace/obstacles/mover_tracker.hpp"
#include "retrace/obstacles/obstacle_field.hpp"
#include "retrace/obstacles/obstacle_memory.hpp"

namespace retrace::navigation {

/// What a robot with no route knows of its world: a given map, and the grid of occupied cells that
/// it builds as it drives. Every scan updates what is near; the rest is updated now and then.
class GotoWorld {
 public:
  GotoWorld(std::vector<Disc> known, Footprint body, double near_reach, double far_reach);

  /// `lanes` is the ground that moving things are about to need, and counts as solid.
  void update(const Sighting& sighting, const Pose2& pose, double t, std::vector<Disc> lanes = {});
  /// Forgets what the lidar saw, but for what stands so close that it may be in a blind spot.
  void forget();

  const ObstacleField& near() const { return near_field_; }
  /// What the lidar has seen within the near reach.
  std::vector<Vec2> detected() const;
  /// They are no part of the fields.
  std::vector<Mover> movers(double t) const { return tracker_.movers(t); }
  /// Built anew on each call.
  ObstacleField everything() const;
  /// Whether a recent scan showed a place to be empty, or the robot itself stood there.
  bool has_seen(Vec2 place) const;

 private:
  struct View {
    Pose2 T_robot_world;
    Sighting sighting;  ///< Without its points
  };

  ObstacleField known_;
  Footprint body_;
  double near_reach_;
  double far_reach_;
  obstacles::ObstacleMemory near_;
  obstacles::ObstacleMemory far_;
  MoverTracker tracker_;
  std::vector<Disc> lanes_;
  ObstacleField near_field_;
  Vec2 place_;
  double far_updated_ = 0;
  Pose2 viewpoint_;
  std::deque<View> views_;  ///< The latest first
};

}  // namespace retrace::navigation
