#pragma once

#include <filesystem>

#include "retrace/core/observation.hpp"

namespace retrace::formats {

/// Whether the extension is that of a PCD, PLY or KITTI file, or of a bare PointCloud2 (.cdr).
bool is_cloud_file(const std::filesystem::path& path);

/// `stamp` is the time from which the points' times are counted. Throws InputError.
PointCloud read_cloud(const std::filesystem::path& path, double stamp);

}  // namespace retrace::formats
