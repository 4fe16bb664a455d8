#pragma once

#include "retrace/core/command.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/formats/bags/mcap_writer.hpp"
#include "retrace/navigation/status.hpp"

namespace retrace::formats {

/// Streams a run as an MCAP of standard ROS 2 messages, which Foxglove and RViz can show and
/// Retrace can read back as a log.
class RunMcap {
 public:
  RunMcap(McapWriter::Sink sink, const Robot& robot)
      : writer_(std::move(sink)), T_robot_sensor_(robot.T_robot_sensor), further_(robot.sensors) {}

  void add(const Observation& observation, const Status& status, const Command& command);
  void finish() { writer_.finish(); }

 private:
  void add_frames(const Observation& observation, const Estimate& estimate);
  void add_sensors(const Observation& observation);

  McapWriter writer_;
  Pose3 T_robot_sensor_;
  std::vector<FurtherSensor> further_;
  Pose3 T_odom_robot_;
  Pose3 T_map_odom_;
};

}  // namespace retrace::formats
