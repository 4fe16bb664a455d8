#include "retrace/formats/text/text_file.hpp"

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/io/unicode.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {

void TextDecoder::detect_encoding(std::string_view& bytes) {
  using namespace std::string_view_literals;
  struct Mark {
    std::string_view bytes;
    int unit_bytes;
    bool big_endian;
  };
  for (const Mark& mark : {Mark{"\xef\xbb\xbf"sv, 1, false}, Mark{"\xff\xfe\0\0"sv, 4, false},
                           Mark{"\0\0\xfe\xff"sv, 4, true}, Mark{"\xff\xfe"sv, 2, false},
                           Mark{"\xfe\xff"sv, 2, true}}) {
    if (!bytes.starts_with(mark.bytes)) continue;
    bytes.remove_prefix(mark.bytes.size());
    unit_bytes_ = mark.unit_bytes;
    big_endian_ = mark.big_endian;
    return;
  }
  // Every format starts with ASCII, so unmarked UTF-16 shows as alternating zeros.
  const auto zero = [bytes](std::size_t i) { return bytes[i] == '\0'; };
  const bool wide = bytes.size() >= 4 && zero(0) != zero(1) && zero(0) == zero(2);
  unit_bytes_ = wide ? 2 : 1;
  big_endian_ = wide && zero(0);
}

void TextDecoder::put(char32_t unit, std::string& text) {
  if (unit == 0 || unit > 0x10ffff) refuse("is binary data where text is needed");
  const bool completes_line_end = after_return_ && unit == '\n';
  after_return_ = unit == '\r';
  constexpr char32_t kDosEndOfFile = 0x1a;
  if (completes_line_end || unit == kDosEndOfFile) return;

  if (unit < 0x80 || unit_bytes_ == 1) {
    text += after_return_ ? '\n' : static_cast<char>(unit);
  } else if (unit >= 0xd800 && unit < 0xdc00) {
    high_surrogate_ = unit;
  } else if (unit >= 0xdc00 && unit < 0xe000) {
    append_utf8(text, 0x10000 + ((high_surrogate_ & 0x3ff) << 10 | (unit & 0x3ff)));
  } else {
    append_utf8(text, unit);
  }
}

void TextDecoder::decode(std::string_view bytes, std::string& text) {
  if (unit_bytes_ == 0) detect_encoding(bytes);
  if (unit_bytes_ == 1) {
    const auto has = [bytes](char byte) { return bytes.find(byte) != std::string_view::npos; };
    if (after_return_ || has('\r') || has('\0') || has('\x1a')) {
      for (const char byte : bytes) put(static_cast<unsigned char>(byte), text);
    } else {
      text += bytes;
    }
    return;
  }
  for (const char byte : bytes) {
    partial_unit_.insert(big_endian_ ? partial_unit_.size() : 0, 1, byte);
    if (std::ssize(partial_unit_) < unit_bytes_) continue;
    char32_t unit = 0;
    for (const char part : partial_unit_) unit = unit << 8 | static_cast<unsigned char>(part);
    partial_unit_.clear();
    put(unit, text);
  }
}

bool LineReader::read_more() {
  constexpr std::size_t kPieceBytes = std::size_t{1} << 16;
  text_.erase(0, start_);
  start_ = 0;
  return at_place(place(), [this] {
    if (text_.size() > limits::kLineBytes) {
      refuse("the line is longer than the limit of {} MiB", limits::kLineBytes / limits::kMebibyte);
    }
    std::string bytes;
    stream_.append_to(bytes, kPieceBytes);
    decoder_.decode(bytes, text_);
    return !bytes.empty();
  });
}

std::optional<std::string_view> LineReader::next() {
  while (!is_at_end_) {
    ++line_;
    std::size_t end = text_.find('\n', start_);
    while (end == std::string::npos && !is_at_end_) {
      const std::size_t searched = text_.size() - start_;
      is_at_end_ = !read_more();
      end = text_.find('\n', searched);
    }
    const std::string_view line = trimmed(std::string_view(text_).substr(start_, end - start_));
    start_ = end + 1;
    if (!line.empty()) return line;
  }
  return std::nullopt;
}

std::string LineReader::place() const { return fmt::format("{}:{}", path_.native(), line_); }

std::string read_text(const std::filesystem::path& path, std::size_t most) {
  std::string decoded;
  {
    const std::string bytes = read_bytes(path, most);
    at_place(path.native(), [&] { TextDecoder().decode(bytes, decoded); });
  }
  std::string text;
  text.reserve(decoded.size());
  for (std::string_view rest = decoded; !rest.empty();) {
    const std::size_t size = utf8_character_size(rest);
    if (size == 0) append_utf8(text, static_cast<unsigned char>(rest[0]));
    text += rest.substr(0, size);
    rest.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return text;
}

}  // namespace retrace::formats
