#pragma once

#include <vector>

#include "retrace/lidar/scans/returns.hpp"

namespace retrace::lidar {

/// Finds where a planar laser's beams meet the ground. A degree of pitch puts the floor before it
/// as a long wall, some tens of times its height away. Unlike a wall, that jumps about as the robot
/// rocks. It needs the laser's height, and finds nothing without.
class GroundStrikes {
 public:
  explicit GroundStrikes(const Robot& robot);

  /// Whatever is nearer is solid, however it moves, m.
  float nearest() const { return nearest_; }
  /// Turns the strikes among deskewed returns into free space, and says whether there were any.
  /// `pose` is the robot's, in any frame that is good from one scan to the next.
  bool remove(Returns& returns, const Pose2& pose);

 private:
  struct Echo {
    float bearing = 0;
    Vec2 position;
    int doubt = 0;  ///< For how many more scans it counts as ground, even if it holds still
  };

  /// How far a point is from what the last scan showed on its bearing, and the doubt there.
  std::pair<double, int> compare(Vec2 point) const;

  float nearest_;
  Pose2 last_pose_;
  Vec2 last_sensor_;
  std::vector<Echo> last_;  ///< By bearing
};

/// The returns, with only a point every metre or so of what may be the ground. Its many points
/// would outvote the few of posts and corners, while those of a real wall only repeat one another.
Returns without_long_far_runs(const Returns& returns, float nearest);
/// The returns, without the long walls that lie close across the robot's way, as the floor does
/// from a ramp.
Returns without_walls_across(const Returns& returns, float within);

}  // namespace retrace::lidar
