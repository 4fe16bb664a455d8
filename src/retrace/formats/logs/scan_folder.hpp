#pragma once

#include "retrace/formats/log.hpp"

namespace retrace::formats {

/// A folder with one scan a file, and perhaps `times.txt` or `odometry.tum`.
std::unique_ptr<Log> open_scan_folder(const std::filesystem::path& folder, const Notify& notify);

}  // namespace retrace::formats
