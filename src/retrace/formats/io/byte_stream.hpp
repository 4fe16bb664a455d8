#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>

#include "retrace/formats/io/compression.hpp"

namespace retrace::formats {

/// A file's bytes from start to end, unpacked if the file is compressed. Throws InputError with
/// the cause alone, except that the constructor names the file.
class ByteStream {
 public:
  enum class Unpack { yes, no };

  explicit ByteStream(const std::filesystem::path& path, Unpack unpack = Unpack::yes);

  /// Appends `count` bytes, or fewer at the end, and returns how many. Memory grows only with
  /// what is really there.
  std::size_t append_to(std::string& bytes, std::size_t count);

  bool is_compressed() const { return codec_.has_value(); }
  /// Of the unpacked bytes.
  std::uint64_t position() const { return position_; }
  /// The share of the file that has been read.
  double progress() const;

 private:
  std::size_t read_some(std::span<char> output);
  std::size_t read_file(std::span<char> output);
  void refill();

  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::uint64_t file_size_ = 0;  ///< Zero for a pipe
  std::uint64_t file_position_ = 0;
  std::uint64_t position_ = 0;
  std::string input_;
  std::size_t input_used_ = 0;
  std::optional<Codec> codec_;
  std::unique_ptr<Decompressor> frame_;
};

/// A whole file of at most `most` bytes. Throws InputError, naming the file.
std::string read_bytes(const std::filesystem::path& path, std::size_t most,
                       ByteStream::Unpack unpack = ByteStream::Unpack::yes);

}  // namespace retrace::formats
