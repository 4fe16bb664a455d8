#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "retrace/formats/io/byte_stream.hpp"

// The one way in for text. Whatever its encoding, line ends and compression, it comes out as UTF-8
// with "\n" line ends and no byte-order mark.

namespace retrace::formats {

/// Converts text piece by piece. The first piece must hold the file's first four bytes.
class TextDecoder {
 public:
  /// Appends to `text`. Throws InputError for binary data.
  void decode(std::string_view bytes, std::string& text);

 private:
  void detect_encoding(std::string_view& bytes);
  void put(char32_t unit, std::string& text);

  int unit_bytes_ = 0;
  bool big_endian_ = false;
  std::string partial_unit_;
  char32_t high_surrogate_ = 0;
  bool after_return_ = false;
};

/// Streams a file's lines. Throws InputError, naming the file and the line.
class LineReader {
 public:
  explicit LineReader(const std::filesystem::path& path) : path_(path), stream_(path) {}

  /// The next line that is not blank, trimmed. It is valid until the next call.
  std::optional<std::string_view> next();
  /// "file:line" of the last line.
  std::string place() const;
  double progress() const { return stream_.progress(); }

 private:
  bool read_more();

  std::filesystem::path path_;
  ByteStream stream_;
  TextDecoder decoder_;
  std::string text_;
  std::size_t start_ = 0;
  std::size_t line_ = 0;
  bool is_at_end_ = false;
};

/// A whole file of at most `most` bytes. Bytes that are not UTF-8 are taken as Latin-1.
/// Throws InputError, naming the file.
std::string read_text(const std::filesystem::path& path, std::size_t most);

}  // namespace retrace::formats
