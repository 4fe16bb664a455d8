#pragma once

#include <optional>

#include "retrace/core/robot.hpp"
#include "retrace/formats/notify.hpp"
#include "retrace/links/ros2/wire/node.hpp"

namespace retrace::ros2 {

struct TopicReport {
  std::string name;
  std::string type;
  int publishers = 0;
  int subscribers = 0;
  std::string delivery;  ///< As its first publisher offers it
  // The rest is known only of sensors and tf.
  std::size_t messages = 0;
  std::optional<double> rate;  ///< Hz
  std::string frame;
  std::optional<double> age;  ///< The median, of a stamp on arrival, s
};

/// What a few seconds of listening show of a robot.
struct Checkup {
  std::vector<TopicReport> topics;  ///< By name
  std::vector<std::string> frames;  ///< From the root of tf down to the lidar
  std::string robot_frame;
  std::optional<Pose3> mount;
  bool has_pose = false;
  bool is_car = false;                ///< Somebody takes Ackermann commands
  std::vector<std::string> problems;  ///< The robot cannot be driven until they are mended
  std::vector<std::string> warnings;
};

/// Only listens, and publishes nothing. `robot` is held against tf, if it is given. `node` must
/// have been opened with no remapping, so that it can hear topics by their own names.
Checkup check_robot(Node& node, const Options& options, double seconds,
                    const std::optional<Robot>& robot);

}  // namespace retrace::ros2
