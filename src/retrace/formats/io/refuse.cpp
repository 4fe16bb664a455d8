#include "retrace/formats/io/refuse.hpp"

#include "retrace/formats/io/unicode.hpp"

namespace retrace::formats {

void refuse_formatted(fmt::string_view format, fmt::format_args arguments) {
  throw InputError(printable(fmt::vformat(format, arguments)));
}

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t size = utf8_character_size(text);
    const auto first = static_cast<unsigned char>(text[0]);
    const bool shows = size > 0 && first >= ' ' && first != 0x7f;
    result += shows ? text.substr(0, size) : "?";
    text.remove_prefix(shows ? size : 1);
  }
  return result;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t kShown = 40;
  return fmt::format("'{}{}'", printable(text.substr(0, kShown)),
                     text.size() > kShown ? "..." : "");
}

}  // namespace retrace::formats
