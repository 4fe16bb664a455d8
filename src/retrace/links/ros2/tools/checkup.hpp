#pragma once

#include <optional>

#include "retrace/core/robot.hpp"
#include "retrace/formats/robot_file.hpp"
#include "retrace/links/ros2/tools/taps.hpp"

namespace retrace::ros2 {

/// What a few seconds of listening show of a robot.
struct Checkup {
  std::vector<TopicReport> topics;  ///< By name
  std::vector<std::string> frames;  ///< From the root of tf down to the lidar
  std::string robot_frame;
  std::optional<Pose3> mount;
  bool has_pose = false;
  std::string sign_of_a_car;          ///< Empty where there is none
  NoEcho no_echo = NoEcho::infinity;  ///< Of the main laser
  Options proposed;  ///< Those that were given, with what the topics say they should be
  std::vector<std::string> problems;  ///< The robot cannot be driven until they are mended
  std::vector<std::string> warnings;
};

/// Only listens, and publishes nothing. `robot` is held against what is heard, if it is given.
/// `node` must have been opened with no remapping, so that it can hear topics by their own names.
Checkup check_robot(Node& node, const Options& options, double seconds,
                    const std::optional<RobotFile>& robot);

}  // namespace retrace::ros2
