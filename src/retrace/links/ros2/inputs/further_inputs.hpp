#pragma once

#include "retrace/core/observation.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/formats/notify.hpp"
#include "retrace/formats/ros/decode.hpp"
#include "retrace/links/ros2/wire/clock.hpp"

namespace retrace::ros2 {

/// Where a further sensor publishes. A lidar beside a camera keeps the topic that it has alone.
std::string topic_of(const FurtherSensor& sensor, const Options& options);

/// The robot file's further sensors. One that cannot be read is silent, and so is found failed.
class FurtherInputs {
 public:
  FurtherInputs(Node& node, Clock& clock, Options options, const Robot& robot, Notify notify);

  /// Adds the newest sweep of each that has had one since the last call.
  void complete(Observation& observation);
  /// About topics that are silent, and lidars that are not used.
  std::vector<std::string> doubts() const;

 private:
  struct Input {
    std::string name;
    std::string topic;
    std::unique_ptr<Subscription> sweeps;  ///< Null until its type is known
    ros::Type type = ros::Type::other;
    bool has_complained = false;
  };

  void subscribe(Input& input);
  SensorData decode(const Input& input, const Message& message, double t);

  Node& node_;
  Clock& clock_;
  Options options_;
  Notify notify_;
  std::vector<Input> inputs_;
};

}  // namespace retrace::ros2
