#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "retrace/formats/text/json_writer.hpp"
#include "retrace/navigation/history.hpp"

// A history on disk is a line of JSON for each event. Once the file has 10 MB it becomes FILE.1,
// in place of the one before.

namespace retrace::formats {

JsonObject event_json(const Event& event);
std::string history_csv(std::span<const Event> events);

/// Of both files. It passes over a line that a kill has cut short.
std::vector<Event> read_history(const std::filesystem::path& path);
/// Throws JobError.
void append_history(const std::filesystem::path& path, std::span<const Event> events);

}  // namespace retrace::formats
