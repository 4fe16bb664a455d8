#pragma once

#include <string_view>

#include "retrace/core/stereo.hpp"

// Images from cameras. All throw InputError with the cause.

namespace retrace::formats {

/// Of that size, and black.
Image blank_image(std::uint64_t width, std::uint64_t height, int channels);

/// A PNG or a JPEG.
Image decode_photo(std::string_view bytes);

/// The millimetres of a grey PNG of 16 bits, which must be of the picture's size.
std::vector<std::uint16_t> decode_depth_png(std::string_view bytes, const Image& picture);
/// Of a depth image.
void require_size_of(const Image& picture, std::int64_t width, std::int64_t height);
/// Its depths, each with the low byte first.
std::vector<std::uint8_t> depth_bytes(const StereoPair& pair);

}  // namespace retrace::formats
