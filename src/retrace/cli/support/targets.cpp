#include "retrace/cli/support/targets.hpp"

#include <limits>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::cli {

Target parse_target(const std::string& text) {
  if (text.find_first_not_of("0123456789.+ ") != std::string::npos) return {.place = text};
  const std::string_view whole = formats::trimmed(text);
  const std::size_t plus = whole.find('+');
  const std::optional<std::uint64_t> vertex = formats::parse_count(whole.substr(0, plus));
  const std::optional<double> along =
      plus == std::string_view::npos ? 0 : formats::parse_number(whole.substr(plus + 1));
  if (!vertex || !along || *vertex > std::numeric_limits<std::uint32_t>::max()) {
    formats::refuse(
        "{} is no place; give a name, a vertex as in 12, or one with metres as in 12+0.5",
        formats::excerpt(text));
  }
  return {.vertex = static_cast<std::uint32_t>(*vertex), .along = *along};
}

std::vector<Target> parse_targets(const std::vector<std::string>& texts) {
  std::vector<Target> targets;
  targets.reserve(texts.size());
  for (const std::string& text : texts) targets.push_back(parse_target(text));
  return targets;
}

}  // namespace retrace::cli
