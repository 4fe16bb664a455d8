#pragma once

#include "retrace/cli/support/parser.hpp"
#include "retrace/formats/log.hpp"

namespace retrace::cli {

/// The options of every command that reads a log.
inline void add_log_options(Parser& command, LogOptions& options) {
  command.option("--lidar-topic", options.lidar_topic, "A bag's LaserScan or PointCloud2 topic");
  command.option("--left-topic", options.left_topic, "A bag's left camera, in place of a lidar");
  command.option("--right-topic", options.right_topic,
                 "Its right camera, where the name does not tell");
  command.option("--odom-topic", options.odom_topic, "A bag's Odometry topic, or none");
  command.option("--imu-topic", options.imu_topic, "A bag's Imu topic, or none");
  command.option("--gnss-topic", options.gnss_topic, "A bag's NavSatFix topic, or none");
  command.option("--base-frame", options.base_frame, "The robot's frame in a bag's tf");
  command.option("--from", options.from, "Skip this many seconds at the start of the log");
  command.option("--until", options.until, "Stop this many seconds after the start of the log");
}

}  // namespace retrace::cli
