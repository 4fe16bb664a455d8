#include "retrace/formats/text/yaml_spelling.hpp"

#include <array>
#include <vector>

#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

/// The indentation of the first line that is indented by spaces, for which a tab then stands.
std::string_view usual_indent(std::string_view text) {
  constexpr std::size_t kWidest = 8;
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    const std::size_t width = line.find_first_not_of(' ');
    if (width > 0 && width <= kWidest && line[width] != '#') return line.substr(0, width);
  }
  return "  ";
}

std::string with_plain_characters(std::string_view text) {
  using Pair = std::pair<std::string_view, std::string_view>;
  const std::array replacements{
      Pair{"\t", usual_indent(text)}, Pair{"\u00a0", " "}, Pair{"\u201c", "\""},
      Pair{"\u201d", "\""},           Pair{"\u2212", "-"}, Pair{"\ufeff", ""}};
  std::string plain;
  while (!text.empty()) {
    const auto* pair = std::find_if(replacements.begin(), replacements.end(),
                                    [text](Pair p) { return text.starts_with(p.first); });
    plain += pair == replacements.end() ? text.substr(0, 1) : pair->second;
    text.remove_prefix(pair == replacements.end() ? 1 : pair->first.size());
  }
  return plain;
}

/// The commas and semicolons directly inside one pair of brackets.
struct Bracket {
  bool is_mapping = false;
  std::vector<std::size_t> commas_between_digits;
  std::vector<std::size_t> semicolons;

  void respell(std::string& text) const {
    for (const std::size_t i : semicolons) text[i] = ',';
    if (!is_mapping && semicolons.empty()) return;
    for (const std::size_t i : commas_between_digits) text[i] = '.';
  }
};

/// The last character of the comment or quotation that starts at `i`; otherwise `i` itself.
std::size_t end_of_literal(std::string_view text, std::size_t i) {
  const char before = i == 0 ? '\n' : text[i - 1];
  if (std::string_view(" \n[{,").find(before) == std::string_view::npos) return i;
  if (text[i] == '#') return std::min(text.size(), text.find('\n', i));
  if (text[i] == '"' || text[i] == '\'') return std::min(text.size(), text.find(text[i], i + 1));
  return i;
}

void respell_brackets(std::string& text) {
  std::vector<Bracket> open;
  for (std::size_t i = 0; i < text.size(); i = end_of_literal(text, i) + 1) {
    const char letter = text[i];
    if (letter == '[' || letter == '{') open.push_back({.is_mapping = letter == '{'});
    if (open.empty()) continue;
    if (letter == ';') open.back().semicolons.push_back(i);
    if (letter == ',' && is_digit(text[i - 1]) && is_digit(text[i + 1])) {
      open.back().commas_between_digits.push_back(i);
    }
    if (letter == ']' || letter == '}') {
      open.back().respell(text);
      open.pop_back();
    }
  }
}

void blank_title(RespelledYaml& yaml) {
  std::string_view rest = yaml.text;
  for (int number = 1; !rest.empty(); ++number) {
    const std::string_view line = trimmed(take_line(rest));
    if (line.empty() || line[0] == '#') continue;
    const bool has_key = line.find(": ") != std::string_view::npos || line.ends_with(':');
    if (has_key || line.find_first_of("-[{%") == 0 || rest.find(':') == std::string_view::npos)
      return;
    yaml.title = line;
    yaml.title_line = number;
    const auto start = static_cast<std::size_t>(line.data() - yaml.text.data());
    yaml.text.erase(start, line.size());
    return;
  }
}

}  // namespace

RespelledYaml respell_yaml(std::string_view text) {
  RespelledYaml yaml{.text = with_plain_characters(text)};
  blank_title(yaml);
  respell_brackets(yaml.text);
  return yaml;
}

}  // namespace retrace::formats
