#pragma once

#include "retrace/formats/log.hpp"

namespace retrace::formats {

/// The front laser of a CARMEN log, from its FLASER or ROBOTLASER1 lines.
std::unique_ptr<Log> open_carmen(const std::filesystem::path& path);

}  // namespace retrace::formats
