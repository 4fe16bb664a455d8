#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace retrace::formats {

enum class Codec { gzip, bzip2, zstd, lz4 };

/// The codec whose signature `bytes` start with.
std::optional<Codec> codec_of(std::string_view bytes);

/// Unpacks one compressed frame, piece by piece.
class Decompressor {
 public:
  struct Step {
    std::size_t consumed = 0;
    std::size_t produced = 0;
    bool ended = false;
    bool damaged = false;
  };

  static std::unique_ptr<Decompressor> create(Codec codec);

  Decompressor() = default;
  Decompressor(const Decompressor&) = delete;
  Decompressor& operator=(const Decompressor&) = delete;
  virtual ~Decompressor() = default;

  virtual Step step(std::string_view input, std::span<char> output) = 0;
};

enum class Ending { whole, cut_off };

/// Unpacks all of `input`. Memory grows only with what really comes out, so a false size in a
/// header costs nothing. Throws InputError for damage, or for more than `most` bytes.
std::string decompress(Codec codec, std::string_view input, std::size_t most,
                       Ending ending = Ending::whole);

}  // namespace retrace::formats
