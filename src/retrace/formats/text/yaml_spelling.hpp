#pragma once

#include <string>
#include <string_view>

namespace retrace::formats {

struct RespelledYaml {
  std::string text;
  /// A first line that is not YAML, which has been blanked.
  std::string title;
  int title_line = 0;
};

/// Rewrites what people type and YAML forbids or misreads, keeping every line in its place: a
/// title, tabs, no-break spaces, typographic quotes, and decimal commas in brackets where they
/// cannot be separators, as in `[0,5; 1,5]` and `{speed: 1,25}`.
RespelledYaml respell_yaml(std::string_view text);

}  // namespace retrace::formats
