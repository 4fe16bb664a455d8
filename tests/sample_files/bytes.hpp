#pragma once

#include <cstdint>
#include <string>
#include <string_view>

// The sample writers follow the formats' specifications and share no code with the readers.

namespace retrace::testing {

/// The values as a little-endian machine holds them, one after another.
template <typename... Numbers>
std::string bytes_of(Numbers... values) {
  std::string bytes;
  (bytes.append(reinterpret_cast<const char*>(&values), sizeof(values)), ...);
  return bytes;
}

inline std::string counted(std::string_view bytes) {
  return bytes_of(static_cast<std::uint32_t>(bytes.size())).append(bytes);
}

inline std::string reversed(const std::string& bytes) { return {bytes.rbegin(), bytes.rend()}; }

/// `codec` is "gzip", "bz2", "zstd" or "lz4"; anything else leaves the bytes as they are.
std::string compressed(std::string_view codec, std::string bytes);

std::uint32_t crc_of(std::string_view bytes);

/// `rows` holds each row's filter byte and samples. `colour` is the PNG colour type.
std::string png_file(std::uint32_t width, std::uint32_t height, char depth, char colour,
                     const std::string& rows, const std::string& palette = "");

}  // namespace retrace::testing
