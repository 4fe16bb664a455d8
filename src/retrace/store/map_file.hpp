#pragma once

#include <filesystem>
#include <memory>

#include "retrace/map/map.hpp"

namespace retrace {

/// The version of the file format that this program writes, and the newest that it reads.
inline constexpr int kMapFormatVersion = 1;

/// Whether the file begins as a Retrace map does. Other SQLite files, such as bags, do not.
bool is_map_file(const std::filesystem::path& path);

/// Opens a map to read. Throws InputError for a missing, wrong, damaged, empty or newer file.
std::unique_ptr<const Map> open_map(const std::filesystem::path& path);

/// Starts a new map. Throws InputError, and touches nothing, where the file already holds anything
/// or another process is writing it. If no vertex is ever committed, no file is left.
std::unique_ptr<Map> create_map(const std::filesystem::path& path);

}  // namespace retrace
