#pragma once

#include <algorithm>
#include <optional>

#include "retrace/core/checked.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/navigation/driving/trail.hpp"
#include "retrace/obstacles/obstacle_field.hpp"
#include "retrace/route/track.hpp"

namespace retrace::navigation {

/// Backing up over ground that the robot has driven, a bounded number of times in one place.
class Retreat {
 public:
  Retreat(Robot robot, double margin, int most_attempts)
      : robot_(std::move(robot)), margin_(margin), most_attempts_(most_attempts) {}

  void note_advance(const Pose2& pose, double progress);
  /// For a new leg, or a new place on the route.
  void reset();
  void forget_attempts() { attempts_ = 0; }
  void allow_another() { attempts_ = std::min(attempts_, std::max(most_attempts_ - 1, 0)); }

  /// Empty where the robot cannot back up, or has done so often enough here.
  std::optional<Path> way_back(const Pose2& pose, Motion motion, const ObstacleField& obstacles,
                               double longest) const;

  void begin(const Path& way, double progress);
  void end(const Pose2& pose);

  /// Both need a retreat that is under way. `locate` gives the robot's s on the track.
  const Track& track() const { return checked(way_); }
  double locate(const Pose2& pose);

 private:
  Robot robot_;
  double margin_;
  int most_attempts_;
  Trail trail_;
  std::optional<Track> way_;
  double backed_ = 0;
  int attempts_ = 0;
  double trouble_ = 0;  ///< The farthest progress at which one of these attempts began
};

}  // namespace retrace::navigation
