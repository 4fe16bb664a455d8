#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "retrace/core/observation.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/formats/notify.hpp"

namespace retrace {

/// Whatever is left empty is found automatically.
struct LogOptions {
  std::optional<std::string> lidar_topic;
  std::optional<std::string> left_topic;  ///< Of a stereo camera, in place of a lidar
  std::optional<std::string> right_topic;
  std::optional<std::string> odom_topic;  ///< "none" reads the log without odometry
  std::optional<std::string> imu_topic;   ///< "none" reads the log without a gyro
  std::optional<std::string> base_frame;  ///< The robot's frame in tf
  std::optional<double> from;             ///< s after the first observation
  std::optional<double> until;            ///< s after the first observation
  /// Of a bag's commands, for `Observation::sent`; an empty name finds them. Otherwise none are
  /// read.
  std::optional<std::string> command_topic;
  /// Those to read from a bag beside the main one: the robot file's.
  std::vector<FurtherSensor> sensors;
  std::optional<std::string> gnss_topic;  ///< "none" reads the log without GNSS
};

/// A recorded drive, read as a stream.
class Log {
 public:
  virtual ~Log() = default;

  /// The next observation in the log's order, or nothing at its end. Throws InputError.
  virtual std::optional<Observation> next() = 0;
  /// `T_robot_sensor`, where the log states it.
  virtual std::optional<Pose3> mount() const = 0;
  /// The share read so far, from 0 to 1.
  virtual double progress() const = 0;
};

/// Opens a log of any supported kind. Throws InputError. The log keeps a copy of `notify`.
std::unique_ptr<Log> open_log(const std::filesystem::path& path, const LogOptions& options,
                              const Notify& notify);

}  // namespace retrace
