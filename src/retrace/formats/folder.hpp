#pragma once

#include <filesystem>
#include <vector>

namespace retrace::formats {

/// The files of a folder that are `wanted` and not hidden, in natural order: "scan9" comes before
/// "scan10", and of names that are numbers, such as times, "7.25" comes before "7.5".
/// Throws InputError.
std::vector<std::filesystem::path> files_in(const std::filesystem::path& folder,
                                            bool (*wanted)(const std::filesystem::path&));

}  // namespace retrace::formats
