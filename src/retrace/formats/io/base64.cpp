#include "retrace/formats/io/base64.hpp"

#include <array>

#include "retrace/formats/io/refuse.hpp"

namespace retrace::formats {
namespace {

constexpr std::string_view kBase64Digits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

}  // namespace

void append_base64(std::string& text, std::span<const std::byte> bytes) {
  const std::size_t begin = text.size();
  text.resize(begin + (bytes.size() + 2) / 3 * 4);
  char* digit = text.data() + begin;
  const auto at = [&](std::size_t i) {
    return i < bytes.size() ? std::to_integer<unsigned>(bytes[i]) : 0;
  };
  for (std::size_t i = 0; i < bytes.size(); i += 3) {
    const unsigned group = at(i) << 16 | at(i + 1) << 8 | at(i + 2);
    *digit++ = kBase64Digits[group >> 18];
    *digit++ = kBase64Digits[group >> 12 & 63];
    *digit++ = i + 1 < bytes.size() ? kBase64Digits[group >> 6 & 63] : '=';
    *digit++ = i + 2 < bytes.size() ? kBase64Digits[group & 63] : '=';
  }
}

std::string from_base64(std::string_view text, std::string_view what) {
  std::array<int, 256> values{};
  values.fill(-1);
  for (int i = 0; i < 64; ++i) values.at(kBase64Digits[i]) = i;
  std::string bytes;
  bytes.reserve(text.size() / 4 * 3);
  unsigned held = 0;
  int bits = 0;
  for (const unsigned char letter : text) {
    // Some writers of JSON escape the slash.
    if (letter == '"' || letter == '=' || letter == '\\') continue;
    if (values[letter] < 0) refuse("{} is not in base64", what);
    held = held << 6 | values[letter];
    bits += 6;
    if (bits < 8) continue;
    bits -= 8;
    bytes += static_cast<char>(held >> bits);
  }
  return bytes;
}

}  // namespace retrace::formats
