#include "retrace/formats/text/json_writer.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <cmath>

#include "retrace/formats/io/base64.hpp"
#include "retrace/formats/io/unicode.hpp"

namespace retrace::formats {
namespace {

/// Just past the string that begins at `start`.
std::size_t end_of_string(std::string_view json, std::size_t start) {
  std::size_t at = start + 1;
  while (json[at] != '"') at += json[at] == '\\' ? 2 : 1;
  return at + 1;
}

}  // namespace

void append_json(std::string& out, double value, Decimals decimals) {
  if (decimals) {
    const double scale = std::pow(10, *decimals);
    value = std::round(value * scale) / scale + 0.0;  // Adding zero turns -0 into 0
  }
  // to_chars would write 100000 as 1e+05, which some readers do not take for a whole number.
  if (std::isfinite(value)) {
    fmt::format_to(std::back_inserter(out), "{}", value);
  } else {
    out += "null";
  }
}

void append_json(std::string& out, float value, Decimals decimals) {
  if (decimals || !std::isfinite(value)) return append_json(out, double{value}, decimals);
  std::array<char, 32> digits{};
  const char* end = std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr;
  out.append(digits.data(), static_cast<std::size_t>(end - digits.data()));
}

void append_json(std::string& out, std::string_view text, Decimals) {
  out += '"';
  while (!text.empty()) {
    const auto first = static_cast<unsigned char>(text[0]);
    const std::size_t size = utf8_character_size(text);
    if (size == 0) {
      append_utf8(out, 0xfffd);
    } else if (first < ' ' || first == 0x7f) {
      out += fmt::format("\\u{:04x}", first);
    } else {
      if (first == '"' || first == '\\') out += '\\';
      out += text.substr(0, size);
    }
    text.remove_prefix(std::max<std::size_t>(size, 1));
  }
  out += '"';
}

void append_json(std::string& out, Vec2 point, Decimals decimals) {
  append_json(out, JsonList(decimals).add(point.x, point.y));
}

void append_json(std::string& out, const Pose2& pose, Decimals decimals) {
  const Json yaw = json_of(pose.yaw, decimals ? Decimals(*decimals + 3) : decimals);
  append_json(out, JsonList(decimals).add(pose.position.x, pose.position.y, yaw));
}

Json json_bytes(std::span<const std::byte> bytes) {
  Json json{"\""};
  json.text.reserve(bytes.size() / 3 * 4 + 6);
  append_base64(json.text, bytes);
  json.text += '"';
  return json;
}

std::string indented_json(std::string_view json) {
  std::string out;
  std::vector<bool> is_spread;  // For each list or object that is open
  const auto new_line = [&] { out.append("\n").append(2 * is_spread.size(), ' '); };
  for (std::size_t at = 0; at < json.size(); ++at) {
    const char letter = json[at];
    if (letter == '"') {
      const std::size_t end = end_of_string(json, at);
      out += json.substr(at, end - at);
      at = end - 1;
    } else if (letter == '{' || letter == '[') {
      const char next = json[at + 1];
      is_spread.push_back(letter == '{' ? next != '}' : next == '{' || next == '[');
      out += letter;
      if (is_spread.back()) new_line();
    } else if (letter == '}' || letter == ']') {
      const bool was_spread = is_spread.back();
      is_spread.pop_back();
      if (was_spread) new_line();
      out += letter;
    } else if (letter == ',' && is_spread.back()) {
      out += letter;
      new_line();
    } else {
      out += letter;
      if (letter == ',' || letter == ':') out += ' ';
    }
  }
  return out + '\n';
}

}  // namespace retrace::formats
