#pragma once

#include <string_view>

#include "retrace/formats/clouds/cloud_builder.hpp"

namespace retrace {

/// A PCD file in any of its three encodings. Throws InputError with the cause.
CloudBuilder parse_pcd(std::string_view bytes);

}  // namespace retrace
