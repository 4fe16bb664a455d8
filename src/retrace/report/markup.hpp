#pragma once

#include <string>
#include <string_view>

// What the pictures and the page have in common.

namespace retrace::report {

/// Makes any bytes plain text in HTML and SVG, between tags or in a quoted attribute.
std::string escape(std::string_view text);

/// The start of a white SVG picture that stands alone or inside a page.
std::string open_svg(double width, double height, std::string_view description);

/// The least of 1, 2 or 5 times a power of ten that is at least `least`.
double round_step(double least);

/// About how wide a label is, in the pictures' pixels.
inline double label_width(std::string_view label) {
  return 6.6 * static_cast<double>(label.size());
}

}  // namespace retrace::report
