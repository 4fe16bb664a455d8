#pragma once

#include "retrace/links/link.hpp"
#include "retrace/links/ros2/inputs/motion_inputs.hpp"

namespace retrace::ros2 {

/// What others tell the robot: goals, and for `follow` a path and a grid of obstacles.
class Directions {
 public:
  Directions(Node& node, const Options& options, Robot robot, Extras wanted, Notify notify);

  /// Adds the news to a usable input. Where some of it cannot be used, the input gets a fault
  /// instead, and the rest is kept for the next.
  void complete(links::LinkInput& input, const MotionInputs& motion);

 private:
  void read_goals();
  void read_path(const MotionInputs& motion, double t);
  std::vector<Vec2> obstacles_near(const Observation& observation,
                                   const MotionInputs& motion) const;

  Robot robot_;
  int occupied_;
  std::unique_ptr<Subscription> goal_messages_;
  std::unique_ptr<Subscription> path_messages_;
  Inbox grid_messages_;
  std::vector<Goal> goals_;
  std::optional<ros::Path> heard_path_;  ///< The latest, as it came
  bool is_path_placed_ = true;
  std::optional<std::vector<Pose2>> new_path_;
  std::optional<ros::Grid> grid_;
};

}  // namespace retrace::ros2
