#pragma once

#include <optional>
#include <string>
#include <vector>

#include "retrace/navigation/behaviour.hpp"
#include "retrace/obstacles/obstacle_field.hpp"
#include "retrace/route/track.hpp"

namespace retrace::navigation {

// What the stages of driving a route hand to one another. Each holds for one step.

/// Where the robot is on the route, and the rules there.
struct Stretch {
  Tick tick;
  Pose2 pose;  ///< In the route's frame
  double progress = 0;
  double speed_limit = 0;
  bool is_resting = false;
  double looseness = 0;  ///< How far the robot slides for each radian that it turns, m
  bool may_back_up = true;
  /// A robot that stops further to the side of the route's end approaches it again, m.
  std::optional<double> lateral_tolerance;
  const Footprint* teacher = nullptr;  ///< The body that taught the way, if it was a smaller one
};

/// What is around the stretch.
struct Scene {
  const ObstacleField& obstacles;      ///< All that stands, and the lanes of what moves
  const ObstacleField& to_plan_round;  ///< The same, with room for a robot that slides
  const ObstacleField& slopes;         ///< Or doors: to be driven up to, and not round
  const std::vector<Vec2>& changes;    ///< What stands, and was not there during the teach
  std::vector<Mover> movers;
  /// The changes that a fallible sensor shows now; null for any other.
  const std::vector<Vec2>* changes_in_view = nullptr;
};

/// What the robot is to do now: drive a track to its end, or stand.
struct Manoeuvre {
  std::optional<Track> track;
  double s = 0;                            ///< The robot's place on the track
  DriveState state = DriveState::driving;  ///< Of a robot that stands
  std::string reason;
  bool is_new_leg = false;     ///< The track does not go on from the last step's
  bool keeps_to_plan = false;  ///< Hugging the route would wedge the robot
  bool is_stalled = false;     ///< The robot has made no progress for longer than its patience
};

}  // namespace retrace::navigation
