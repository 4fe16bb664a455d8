#include "sample_files/bytes.hpp"

#include <bzlib.h>
#include <lz4frame.h>
#include <zlib.h>
#include <zstd.h>

namespace retrace::testing {
namespace {

std::string room_for(const std::string& bytes) {
  std::string room(2 * bytes.size() + 1000, '\0');
  return room;
}

std::string zlib_stream(const std::string& bytes) {
  std::string output = room_for(bytes);
  uLongf size = output.size();
  compress(reinterpret_cast<Bytef*>(output.data()), &size,
           reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
  return output.substr(0, size);
}

std::string big_endian(std::size_t value) {
  return reversed(bytes_of(static_cast<std::uint32_t>(value)));
}

std::string png_chunk(const std::string& type, const std::string& data) {
  return big_endian(data.size()) + type + data + big_endian(crc_of(type + data));
}

}  // namespace

std::uint32_t crc_of(std::string_view bytes) {
  return static_cast<std::uint32_t>(
      crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

std::string compressed(std::string_view codec, std::string bytes) {
  std::string output = room_for(bytes);
  if (codec == "gzip") {
    const std::string stream = zlib_stream(bytes);
    return std::string("\x1f\x8b\x08\0\0\0\0\0\0\x03", 10) + stream.substr(2, stream.size() - 6) +
           bytes_of(crc_of(bytes), static_cast<std::uint32_t>(bytes.size()));
  }
  if (codec == "bz2") {
    auto size = static_cast<unsigned>(output.size());
    BZ2_bzBuffToBuffCompress(output.data(), &size, bytes.data(),
                             static_cast<unsigned>(bytes.size()), 1, 0, 0);
    return output.substr(0, size);
  }
  if (codec == "zstd") {
    return output.substr(
        0, ZSTD_compress(output.data(), output.size(), bytes.data(), bytes.size(), 1));
  }
  if (codec == "lz4") {
    return output.substr(
        0, LZ4F_compressFrame(output.data(), output.size(), bytes.data(), bytes.size(), nullptr));
  }
  return bytes;
}

std::string png_file(std::uint32_t width, std::uint32_t height, char depth, char colour,
                     const std::string& rows, const std::string& palette) {
  return "\x89PNG\r\n\x1a\n" +
         png_chunk("IHDR",
                   big_endian(width) + big_endian(height) + std::string{depth, colour, 0, 0, 0}) +
         png_chunk("gAMA", big_endian(100'000)) +
         (palette.empty() ? "" : png_chunk("PLTE", palette)) +
         png_chunk("IDAT", zlib_stream(rows)) + png_chunk("IEND", "");
}

}  // namespace retrace::testing
