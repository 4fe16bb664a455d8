#pragma once

#include <string_view>

#include "retrace/core/stereo.hpp"

// Images from cameras. Both throw InputError with the cause.

namespace retrace::formats {

/// Of that size, and black.
Image blank_image(std::uint64_t width, std::uint64_t height, int channels);

/// A PNG or a JPEG.
Image decode_photo(std::string_view bytes);

}  // namespace retrace::formats
