#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

namespace retrace::formats {

/// Row by row, from the top.
struct GreyImage {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> grey;   ///< The mean of the colour channels
  std::vector<std::uint8_t> alpha;  ///< Empty for an image with none
};

/// With no pixels yet. Throws InputError for a size beyond the limits.
GreyImage empty_image(std::uint64_t width, std::uint64_t height);

/// Reads a PGM, PPM, PNG or BMP. Throws InputError.
GreyImage read_image(const std::filesystem::path& path);

}  // namespace retrace::formats
