#pragma once

#include "retrace/links/ros2/tools/checkup.hpp"

// The files that `ros2 check` writes.

namespace retrace::cli {

using SettingValues = std::vector<std::pair<std::string, std::string>>;

/// Those in which `to` differs from `from`.
SettingValues changed_settings(ros2::Options from, ros2::Options to);

/// With all that differs from the defaults.
std::string starting_settings(const ros2::Options& options);

/// `drive` is the user's word, which counts for more than what was heard.
std::string starting_robot(const ros2::Checkup& checkup, std::optional<Drive> drive);

}  // namespace retrace::cli
