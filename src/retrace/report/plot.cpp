#include "retrace/report/plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <limits>
#include <optional>

#include "retrace/report/markup.hpp"

namespace retrace::report {
namespace {

constexpr std::array kSeriesColours{"#2563eb", "#e8890c", "#12a594",
                                    "#d6409f", "#6e56cf", "#667085"};

/// Takes one axis's values to pixels.
class Scale {
 public:
  Scale(const Plot& plot, const Axis& axis, double Vec2::* coordinate, Interval pixels)
      : logarithmic_(axis.logarithmic), pixels_(pixels) {
    for (const Series& series : plot.series) {
      for (const Vec2& point : series.points) {
        const double value = warp(point.*coordinate);
        if (!std::isfinite(value)) continue;
        low_ = std::min(low_, value);
        high_ = std::max(high_, value);
      }
    }
    if (low_ > high_) low_ = high_ = 0;
    const double span = high_ - low_;
    const bool is_flat = span <= 1e-12 * std::max(1.0, std::abs(high_));
    const double padded = is_flat ? std::max(1.0, 1e-6 * std::abs(high_)) : 1.06 * span;
    set_span(is_flat && axis.least_span > 0 ? axis.least_span : std::max(padded, axis.least_span));
  }

  double pixel(double value) const {
    return pixels_.from + (warp(value) - low_) / (high_ - low_) * (pixels_.to - pixels_.from);
  }
  double units_per_pixel() const { return (high_ - low_) / length(); }
  void set_units_per_pixel(double units) { set_span(units * length()); }

  std::vector<double> ticks(double pixels_apart) const {
    const bool by_decades = logarithmic_ && high_ - low_ >= 1;
    const double low = logarithmic_ && !by_decades ? std::pow(10, low_) : low_;
    const double high = logarithmic_ && !by_decades ? std::pow(10, high_) : high_;
    const double least_step = (high - low) * pixels_apart / length();
    const double step = by_decades ? std::ceil(least_step) : round_step(least_step);
    const double first = std::ceil(low / step);
    std::vector<double> values;
    for (int i = 0; i < 50 && (first + i) * step <= high; ++i) {
      values.push_back(by_decades ? std::pow(10, (first + i) * step) : (first + i) * step);
    }
    return values;
  }

 private:
  double warp(double value) const { return logarithmic_ ? std::log10(value) : value; }
  double length() const { return std::abs(pixels_.to - pixels_.from); }
  void set_span(double span) {
    const double middle = (low_ + high_) / 2;
    low_ = middle - span / 2;
    high_ = middle + span / 2;
  }

  bool logarithmic_;
  Interval pixels_;
  double low_ = std::numeric_limits<double>::infinity();
  double high_ = -std::numeric_limits<double>::infinity();
};

/// The rectangle that holds the data.
struct PlotArea {
  double left = 0;
  double right = 0;
  double top = 0;
  double bottom = 0;
};

std::string draw_axes(const Plot& plot, const PlotArea& area, const Scale& x, const Scale& y) {
  std::string svg;
  for (const double tick : x.ticks(60)) {
    svg += fmt::format(R"(<path d="M{0:.1f} {1}V{2}" stroke="#eaecf0"/>)"
                       R"(<text x="{0:.1f}" y="{3}" text-anchor="middle">{4:.10g}</text>)",
                       x.pixel(tick), area.top, area.bottom, area.bottom + 16, tick);
  }
  for (const double tick : y.ticks(26)) {
    svg += fmt::format(R"(<path d="M{1} {0:.1f}H{2}" stroke="{5}"/>)"
                       R"(<text x="{3}" y="{0:.1f}" dy="4" text-anchor="end">{4:.10g}</text>)",
                       y.pixel(tick), area.left, area.right, area.left - 7, tick,
                       tick == 0 ? "#c5cbd6" : "#eaecf0");
  }
  return svg +
         fmt::format(R"(<text x="{}" y="{}" text-anchor="middle">{}</text>)"
                     R"svg(<text transform="translate(18 {})rotate(-90)" text-anchor="middle">)svg"
                     "{}</text>\n",
                     (area.left + area.right) / 2, area.bottom + 34, escape(plot.x.label),
                     (area.top + area.bottom) / 2, escape(plot.y.label));
}

std::string series_path(const Series& series, const Scale& x, const Scale& y) {
  std::string path;
  std::optional<Vec2> pen;
  for (const Vec2 point : series.points) {
    const Vec2 pixel{x.pixel(point.x), y.pixel(point.y)};
    if (!is_finite(pixel)) {
      pen.reset();
    } else if (!pen || series.stroke == Stroke::dots) {
      path += fmt::format("M{:.1f} {:.1f}h0", pixel.x, pixel.y);
      pen = pixel;
    } else if (distance(*pen, pixel) >= 0.5) {
      path += fmt::format("L{:.1f} {:.1f}", pixel.x, pixel.y);
      pen = pixel;
    }
  }
  return path;
}

std::string stroke_path(const std::string& path, Stroke stroke, std::size_t index) {
  return fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-width="{}"{}/>)", path,
                     kSeriesColours.at(index % kSeriesColours.size()),
                     stroke == Stroke::dots ? 5 : 1.7,
                     stroke == Stroke::dashes ? R"( stroke-dasharray="4 4")" : "");
}

/// Draws the legend under the title, and moves `top` below its last row.
std::string draw_plot_legend(const Plot& plot, double left, double& top) {
  std::string svg;
  double x = plot.width;
  for (std::size_t i = 0; i < plot.series.size(); ++i) {
    const Series& series = plot.series[i];
    if (series.name.empty()) continue;
    const double width = 36 + label_width(series.name);
    if (x + width > plot.width) {
      x = left;
      top += 18;
    }
    const bool is_dot = series.stroke == Stroke::dots;
    svg += stroke_path(fmt::format("M{:.1f} {}h{}", is_dot ? x + 10 : x, top - 14, is_dot ? 0 : 16),
                       series.stroke, i);
    svg +=
        fmt::format(R"(<text x="{:.1f}" y="{}">{}</text>)", x + 22, top - 10, escape(series.name));
    x += width;
  }
  return svg;
}

}  // namespace

std::string to_svg(const Plot& plot) {
  PlotArea area{.left = 68, .right = plot.width - 18, .top = 38, .bottom = plot.height - 44};
  const std::string legend = draw_plot_legend(plot, area.left, area.top);
  Scale x(plot, plot.x, &Vec2::x, {.from = area.left, .to = area.right});
  Scale y(plot, plot.y, &Vec2::y, {.from = area.bottom, .to = area.top});
  if (plot.equal_scales) {
    const double units = std::max(x.units_per_pixel(), y.units_per_pixel());
    x.set_units_per_pixel(units);
    y.set_units_per_pixel(units);
  }

  std::string svg = open_svg(plot.width, plot.height, plot.title);
  svg += fmt::format(R"(<text x="14" y="24" font-size="14" font-weight="600" fill="#101828">)"
                     "{}</text>{}\n",
                     escape(plot.title), legend);
  for (const Interval& stretch : plot.shaded) {
    svg +=
        fmt::format(R"(<path d="M{:.1f} {}V{}H{:.1f}V{}z" fill="#fdecec"/>)",
                    std::clamp(x.pixel(stretch.from), area.left, area.right), area.top, area.bottom,
                    std::clamp(x.pixel(stretch.to), area.left, area.right), area.top);
  }
  svg += draw_axes(plot, area, x, y);
  for (std::size_t i = 0; i < plot.series.size(); ++i) {
    svg += stroke_path(series_path(plot.series[i], x, y), plot.series[i].stroke, i) + "\n";
  }
  if (!plot.x.logarithmic) {
    // Hidden until a page's replay moves it.
    svg += fmt::format(R"(<path class="cursor" d="M0 {}V{}" data-zero="{}" data-scale="{}"/>)",
                       area.top, area.bottom, x.pixel(0), 1 / x.units_per_pixel());
  }
  return svg + "</svg>\n";
}

}  // namespace retrace::report
