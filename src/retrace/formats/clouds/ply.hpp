#pragma once

#include <string_view>

#include "retrace/formats/clouds/cloud_builder.hpp"

namespace retrace::formats {

/// The vertices of a PLY file, as text or in either byte order. Throws InputError with the cause.
CloudBuilder parse_ply(std::string_view bytes);

}  // namespace retrace::formats
