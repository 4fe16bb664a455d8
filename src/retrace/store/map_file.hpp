#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "retrace/map/map.hpp"

namespace retrace {

/// The version of the file format that this program writes, and the newest that it reads. An older
/// file keeps its own version until it is edited or taught.
inline constexpr int kMapFormatVersion = 2;

/// Whether the file begins as a Retrace map does. Other SQLite files, such as bags, do not.
bool is_map_file(const std::filesystem::path& path);

/// Opens a map to read. Throws InputError for a missing, wrong, damaged, empty or newer file.
std::unique_ptr<const Map> open_map(const std::filesystem::path& path);

/// Opens a map to change it, or starts one where the file is absent or empty. Throws InputError,
/// and touches nothing, where the file holds anything else or another process is writing it. A new
/// map's file appears with the first commit of a vertex.
std::unique_ptr<Map> open_or_create_map(const std::filesystem::path& path);

/// The same, but refusing to start a map.
std::unique_ptr<Map> edit_map(const std::filesystem::path& path);

/// The same, but refusing one that exists.
std::unique_ptr<Map> create_map(const std::filesystem::path& path);

/// Closes a map from `open_or_create_map`, and restores the graph that it was opened with. A map
/// that was new is removed.
void take_back_teach(std::unique_ptr<Map> map, const PoseGraph& before);

/// Reads all of a map, and returns a line for each damaged part. Throws InputError only for a file
/// that is no map, or of a newer version.
std::vector<std::string> check_map(const std::filesystem::path& path);

/// Gives the space of what was dropped back to the disk. It needs the right to write.
void compact_map(const std::filesystem::path& path);

}  // namespace retrace
