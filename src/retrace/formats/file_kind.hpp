#pragma once

#include <filesystem>
#include <string_view>

namespace retrace::formats {

enum class FileKind {
  bag_folder,
  mcap,
  ros1_bag,
  sqlite_bag,
  carmen,
  json_lines,
  scan_folder,
  cloud,
  route_table,
  gpx,
  json_route,  ///< GeoJSON or a QGroundControl plan
  mavlink_mission,
  yaml,
  image,
  retrace_map,
};

/// Judges by content, and by the extension only for clouds and YAML. Text of no other kind counts
/// as a table. Throws InputError for a file that is missing, empty, or binary and unknown.
FileKind kind_of(const std::filesystem::path& path);

bool is_bag(FileKind kind);
bool is_log(FileKind kind);

/// With its article, as in "a CARMEN log".
std::string_view name_of(FileKind kind);

}  // namespace retrace::formats
