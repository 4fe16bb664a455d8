#pragma once

#include <filesystem>

#include "retrace/core/robot.hpp"
#include "retrace/formats/yaml.hpp"

namespace retrace {

struct RobotFile {
  Robot robot;
  bool states_mount = false;  ///< Where it does not, a log's own mount should be used
};

/// Throws InputError.
RobotFile read_robot(const std::filesystem::path& path);
/// `node` is the robot's mapping, or the path of a robot file.
RobotFile read_robot(const Yaml& node);

/// Applies a YAML file of settings. Throws InputError.
void read_config(const std::filesystem::path& path, Settings& settings);

}  // namespace retrace
