#include "retrace/formats/file_kind.hpp"

#include <array>

#include "retrace/formats/bags/bag_files.hpp"
#include "retrace/formats/cloud_file.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/text_file.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

bool has_carmen_line(std::string_view text) {
  while (!text.empty()) {
    std::string_view line = take_line(text);
    if (is_one_of(take_word(line),
                  {"FLASER", "RLASER", "ROBOTLASER1", "RAWLASER1", "ODOM", "PARAM"})) {
      return true;
    }
  }
  return false;
}

FileKind kind_of_text(std::string_view text, std::string_view extension) {
  while (text.starts_with("//")) {
    take_line(text);
    text = trimmed(text);
  }
  if (text.starts_with('<')) return FileKind::gpx;
  if (text.starts_with("QGC WPL")) return FileKind::mavlink_mission;
  if (is_one_of(extension, {".yaml", ".yml"})) return FileKind::yaml;
  if (is_one_of(extension, {".jsonl", ".ndjson"})) return FileKind::json_lines;
  if (text.starts_with('{')) {
    const bool has_time = contains(text.substr(0, text.find('\n')), R"("t")");
    const bool is_route = contains(text, R"("coordinates")") || contains(text, R"("fileType")");
    return has_time && !is_route ? FileKind::json_lines : FileKind::json_route;
  }
  if (has_carmen_line(text)) return FileKind::carmen;
  return FileKind::route_table;
}

FileKind kind_of_file(const std::filesystem::path& path, std::string_view head) {
  const std::string extension = lowercase(path.extension().native());
  if (head.starts_with("\x89MCAP")) return FileKind::mcap;
  if (head.starts_with("#ROSBAG")) return FileKind::ros1_bag;
  if (head.starts_with("SQLite format 3")) {
    return contains(head, "serialization_format") || extension == ".db3" ? FileKind::sqlite_bag
                                                                         : FileKind::retrace_map;
  }
  if (head.starts_with("\x89PNG") || is_one_of(extension, {".pgm", ".ppm", ".bmp"}))
    return FileKind::image;
  std::string text;
  try {
    TextDecoder().decode(head, text);
  } catch (const InputError&) {
    refuse("is binary data of no kind that Retrace reads");
  }
  if (trimmed(text).empty()) refuse("is empty");
  return kind_of_text(trimmed(text), extension);
}

}  // namespace

FileKind kind_of(const std::filesystem::path& path) {
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::status(path, error);
  if (error) refuse("{}: cannot be opened: {}", path.native(), error.message());
  if (is_directory(status)) return holds_bag(path) ? FileKind::bag_folder : FileKind::scan_folder;
  if (!is_regular_file(status))
    refuse("{}: is a pipe or a device; save it as a file first", path.native());
  if (path.filename() == kBagMetadata) return FileKind::bag_folder;
  if (is_cloud_file(path)) return FileKind::cloud;

  constexpr std::size_t kHeadBytes = std::size_t{1} << 14;
  ByteStream stream(path);
  return at_place(path.native(), [&] {
    std::string head;
    stream.append_to(head, kHeadBytes);
    return kind_of_file(path, head);
  });
}

bool is_bag(FileKind kind) {
  using enum FileKind;
  return kind == bag_folder || kind == mcap || kind == ros1_bag || kind == sqlite_bag;
}

bool is_log(FileKind kind) {
  using enum FileKind;
  return is_bag(kind) || kind == carmen || kind == json_lines || kind == scan_folder;
}

std::string_view name_of(FileKind kind) {
  constexpr std::array kNames{"a bag's folder",        "an MCAP file",
                              "a ROS 1 bag",           "a rosbag2 database",
                              "a CARMEN log",          "a log of JSON lines",
                              "a folder of scans",     "one point cloud",
                              "a table or other text", "a GPX or other XML file",
                              "a JSON document",       "a MAVLink mission",
                              "a YAML file",           "an image",
                              "a Retrace map"};
  return kNames.at(static_cast<std::size_t>(kind));
}

}  // namespace retrace::formats
