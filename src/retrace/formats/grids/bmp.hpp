#pragma once

#include <string_view>

#include "retrace/formats/grids/image.hpp"

namespace retrace::formats {

/// With a palette, plain or in runs as map_saver writes it, or with 24 or 32 bits a pixel. Throws
/// InputError.
GreyImage parse_bmp(std::string_view bytes);

}  // namespace retrace::formats
