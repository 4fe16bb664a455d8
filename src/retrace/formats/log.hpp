#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "retrace/core/observation.hpp"

namespace retrace {

/// Receives one line for the user: a warning, or a choice that was made for them.
using Notify = std::function<void(const std::string&)>;

struct LogOptions {};

/// A recorded drive, read as a stream.
class Log {
 public:
  virtual ~Log() = default;

  /// The next observation in the log's order, or nothing at its end. Throws InputError.
  virtual std::optional<Observation> next() = 0;
  /// `T_robot_lidar`, where the log states it.
  virtual std::optional<Pose3> mount() const = 0;
  /// The share read so far, from 0 to 1.
  virtual double progress() const = 0;
};

/// Opens a log of any supported kind. Throws InputError.
std::unique_ptr<Log> open_log(const std::filesystem::path& path, const LogOptions& options,
                              const Notify& notify);

}  // namespace retrace
