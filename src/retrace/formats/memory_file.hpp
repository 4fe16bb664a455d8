#pragma once

#include <filesystem>
#include <string>

#include "retrace/core/robot.hpp"
#include "retrace/formats/notify.hpp"
#include "retrace/navigation/memory.hpp"

namespace retrace::formats {

inline constexpr int kMemoryFormatVersion = 1;

std::string format_memory(const RobotMemory& memory, const Robot& robot);

/// Empty where there is no file. What does not hold for `robot` is left out, and `notify` hears of
/// that. Throws InputError for a damaged or newer file.
RobotMemory read_memory(const std::filesystem::path& path, const Robot& robot,
                        const Notify& notify);
/// All or nothing, even through a power cut. Throws JobError.
void write_memory(const std::filesystem::path& path, const std::string& text);
/// `mode` is as for fopen. False, with `errno`, where the text has not reached the disk.
bool write_durably(const std::filesystem::path& path, const char* mode, const std::string& text);
/// The visits alone, whichever robot's they are.
std::map<std::uint64_t, Visits> read_visits(const std::filesystem::path& path);

}  // namespace retrace::formats
