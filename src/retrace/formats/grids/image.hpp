#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

namespace retrace::formats {

/// Row by row, from the top.
struct GreyImage {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> grey;  ///< The mean of the colour channels
  std::vector<bool> transparent;   ///< Empty for an image with no alpha
};

/// Reads a PGM, PPM or PNG. Throws InputError.
GreyImage read_image(const std::filesystem::path& path);

}  // namespace retrace::formats
