#include "retrace/formats/text/words.hpp"

#include <array>
#include <charconv>

namespace retrace::formats {
namespace {

constexpr bool is_space(char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }

/// No-break, narrow no-break and zero-width spaces, and a stray byte-order mark.
constexpr std::array<std::string_view, 4> kWideSpaces{"\u00a0", "\u202f", "\u200b", "\ufeff"};

template <typename Number>
std::optional<Number> parse_exactly(std::string_view text) {
  Number value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

/// Joins groups of thousands, as in "1.234" or "1 234". Empty where they are not such groups.
std::optional<std::string> ungrouped(std::string_view whole, char decimal_mark) {
  std::string digits;
  while (true) {
    const std::size_t size = whole.size() - (whole.find_last_not_of("0123456789") + 1);
    digits.insert(0, whole.substr(whole.size() - size));
    whole.remove_suffix(size);
    if (whole.empty()) return size > 0 || digits.empty() ? std::optional(digits) : std::nullopt;
    if (size != 3) return std::nullopt;
    if (whole.back() == '\'' || whole.back() == (decimal_mark == '.' ? ',' : '.')) {
      whole.remove_suffix(1);
    } else if (trimmed(whole).size() < whole.size()) {
      whole = trimmed(whole);
    } else {
      return std::nullopt;
    }
  }
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
    before = text.size();
    for (const std::string_view space : kWideSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string lowercase(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::string joined(const std::vector<std::string>& words, std::string_view separator) {
  std::string text;
  for (const std::string& word : words) {
    if (&word != words.data()) text += separator;
    text += word;
  }
  return text;
}

std::string_view take_word(std::string_view& text) {
  std::size_t start = 0;
  while (start < text.size() && is_space(text[start])) ++start;
  std::size_t end = start;
  while (end < text.size() && !is_space(text[end])) ++end;
  const std::string_view word = text.substr(start, end - start);
  text.remove_prefix(end);
  return word;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

std::optional<double> parse_number(std::string_view text) {
  if (const auto plain = parse_exactly<double>(text)) return plain;
  constexpr std::size_t kLongest = 100;
  if (text.size() > kLongest) return std::nullopt;

  std::string spelling;
  for (const std::string_view sign : {"+", "-", "\u2212"}) {
    if (!text.starts_with(sign)) continue;
    text.remove_prefix(sign.size());
    spelling = sign == "+" ? "" : "-";
    break;
  }
  if (text.starts_with('-')) return std::nullopt;
  const std::size_t mark = text.find_last_of(".,");
  if (mark == std::string_view::npos) return parse_exactly<double>(spelling.append(text));
  const auto whole = ungrouped(text.substr(0, mark), text[mark]);
  if (!whole) return std::nullopt;
  return parse_exactly<double>(spelling.append(*whole).append(".").append(text.substr(mark + 1)));
}

std::optional<std::uint64_t> parse_count(std::string_view text) {
  return parse_exactly<std::uint64_t>(text);
}

}  // namespace retrace::formats
