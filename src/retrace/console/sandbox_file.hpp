#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "retrace/core/pose2.hpp"

namespace retrace::console {

/// Where a simulated robot and its map were left, so that a restart finds both there.
struct SandboxPoses {
  Pose2 T_world_robot;
  Pose2 T_world_map;
};

/// Nothing where the file is missing, damaged or of another world.
std::optional<SandboxPoses> read_sandbox(const std::filesystem::path& path,
                                         const std::string& world);
/// Throws JobError.
void write_sandbox(const std::filesystem::path& path, const std::string& world,
                   const SandboxPoses& poses);

}  // namespace retrace::console
