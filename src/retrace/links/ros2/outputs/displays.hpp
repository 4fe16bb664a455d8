#pragma once

#include <map>

#include "retrace/formats/ros/display.hpp"
#include "retrace/links/ros2/inputs/motion_inputs.hpp"

namespace retrace::ros2 {

/// The robot's pose, as a message and on tf, and what RViz draws of the drive.
class Displays {
 public:
  Displays(Node& node, const Options& options);

  void show(const Observation& observation, const Status& status, const MotionInputs& motion);

 private:
  /// Returns the name of the frame that the navigator's poses are in.
  std::string publish_frame(const Observation& observation, const Pose3& T_map_robot,
                            const MotionInputs& motion);
  Publisher& tf_on(std::string_view topic);
  void show_guidance(const Guidance& guidance, const Pose3& T_map_robot, const ros::Header& in_map);

  Node& node_;
  std::map<std::string_view, std::unique_ptr<Publisher>> publishers_;
  std::unique_ptr<Publisher> route_;
  std::unique_ptr<Publisher> grid_;
  bool publishes_tf_;
  std::map<std::string_view, std::unique_ptr<Publisher>> tf_;  ///< By topic
  std::optional<double> first_t_;
  std::shared_ptr<const std::vector<Vec2>> shown_route_;
  double route_shown_at_ = 0;
};

}  // namespace retrace::ros2
