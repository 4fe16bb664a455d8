#pragma once

#include <filesystem>
#include <vector>

#include "retrace/formats/notify.hpp"

namespace retrace::formats {

inline constexpr const char* kBagMetadata = "metadata.yaml";

bool holds_bag(const std::filesystem::path& folder);

/// The files of a bag, in order, given one file, a folder or its metadata. Throws InputError.
std::vector<std::filesystem::path> bag_files(const std::filesystem::path& path,
                                             const Notify& notify);

}  // namespace retrace::formats
