#pragma once

#include <string_view>

#include "retrace/formats/clouds/cloud_builder.hpp"

namespace retrace::formats {

/// A PCD file in any of its three encodings. Throws InputError with the cause.
CloudBuilder parse_pcd(std::string_view bytes);

}  // namespace retrace::formats
