#pragma once

#include <deque>

#include "retrace/navigation/driving/route_driver.hpp"
#include "retrace/navigation/perception/senses.hpp"

namespace retrace::navigation {

/// Takes a robot that has lost the map back along its own track, by odometry, to where it had it.
class Backtrack {
 public:
  /// Call it at every step.
  void follow(const Stride& stride, const Tracking& tracking);

  /// False where there is no way back: the robot cannot reverse, or has not moved since a match.
  bool begin(const Robot& robot, NavigationOptions options);
  void end() { driver_.reset(); }
  bool is_under_way() const { return driver_ != nullptr; }

  /// Ends by itself at the track's start.
  Command step(const Tick& tick, const std::optional<Sighting>& sighting);

 private:
  Pose2 T_odom_robot_;
  std::deque<Pose2> track_;
  std::size_t unmatched_ = 0;  ///< How many of its last poses were made with no match
  std::unique_ptr<RouteDriver> driver_;
};

}  // namespace retrace::navigation
