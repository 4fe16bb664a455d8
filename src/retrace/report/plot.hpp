#pragma once

#include <string>
#include <vector>

#include "retrace/core/pose2.hpp"

namespace retrace::report {

enum class Stroke { line, dashes, dots };

struct Series {
  std::string name;          ///< Empty keeps it out of the legend
  std::vector<Vec2> points;  ///< One that is not finite leaves a gap
  Stroke stroke = Stroke::line;
};

struct Axis {
  std::string label;
  bool logarithmic = false;
  double least_span = 0;  ///< Keeps noise on a flat line from filling the picture
};

struct Interval {
  double from = 0;
  double to = 0;
};

/// A line or scatter plot.
struct Plot {
  std::string title;
  Axis x;
  Axis y;
  std::vector<Series> series;
  std::vector<Interval> shaded;  ///< Stretches of x to mark
  bool equal_scales = false;     ///< For paths seen from above
  double width = 560;
  double height = 260;
};

/// A whole SVG file, which can also stand inside a page.
std::string to_svg(const Plot& plot);

}  // namespace retrace::report
