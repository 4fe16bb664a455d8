#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// None of this depends on the process's locale.

namespace retrace::formats {

constexpr bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

inline bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

/// Without the white space at its ends, no-break spaces included.
std::string_view trimmed(std::string_view text);
std::string lowercase(std::string_view text);
std::string joined(const std::vector<std::string>& words, std::string_view separator);

/// Removes the first word from `text` and returns it. Empty at the end.
std::string_view take_word(std::string_view& text);
/// Removes the first line from `text` and returns it without its end.
std::string_view take_line(std::string_view& text);

/// A number as programs or people write it: with a decimal point or comma, with groups of
/// thousands before one, or with a typographic minus. It may be NaN or infinite.
std::optional<double> parse_number(std::string_view text);
std::optional<std::uint64_t> parse_count(std::string_view text);

}  // namespace retrace::formats
