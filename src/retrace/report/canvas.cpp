#include "retrace/report/canvas.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "retrace/report/markup.hpp"

namespace retrace::report {
namespace {

constexpr double kUnitsPerMetre = 100;

struct ViewBounds {
  static constexpr double kFar = std::numeric_limits<double>::infinity();
  Vec2 low{kFar, kFar};
  Vec2 high{-kFar, -kFar};

  bool empty() const { return low.x > high.x; }
  void include(const Line& points) {
    for (const Vec2 point : points) {
      if (!is_finite(point)) continue;
      low = {std::min(low.x, point.x), std::min(low.y, point.y)};
      high = {std::max(high.x, point.x), std::max(high.y, point.y)};
    }
  }
};

ViewBounds bounds_of(const Scene& scene) {
  ViewBounds bounds;
  for (const Line& route : scene.routes) bounds.include(route);
  bounds.include(scene.driven);
  if (scene.snapshots.size() == 1) bounds.include(scene.snapshots.front().plan);
  if (bounds.empty()) bounds.include(scene.map);
  if (bounds.empty()) bounds.include({{0, 0}});
  return bounds;
}

std::string path_step(char command, Vec2 offset) {
  return fmt::format("{}{} {}", command, std::llround(offset.x), std::llround(offset.y));
}

}  // namespace

Canvas::Canvas(const Scene& scene, double least_aspect, double most_aspect) {
  const auto [low, high] = bounds_of(scene);
  const double room = 3 + 0.04 * distance(low, high);
  size_ = high - low + Vec2{2 * room, 2 * room};
  size_ = {std::max(size_.x, least_aspect * size_.y), std::max(size_.y, size_.x / most_aspect)};
  top_left_ = lerp(low, high, 0.5) + 0.5 * Vec2{-size_.x, size_.y};
}

Vec2 Canvas::place(Vec2 point) const {
  return {std::round(kUnitsPerMetre * (point.x - top_left_.x)),
          std::round(kUnitsPerMetre * (top_left_.y - point.y))};
}

double Canvas::grid_step() const { return round_step(size_.x / 25); }

std::string Canvas::view_box() const {
  return fmt::format("0 0 {:.0f} {:.0f}", kUnitsPerMetre * size_.x, kUnitsPerMetre * size_.y);
}

std::string Canvas::grid() const {
  const double step = grid_step();
  const double reach = 50 * step;  // Beyond the view, which can be dragged
  const Vec2 middle = top_left_ + 0.5 * Vec2{size_.x, -size_.y};
  const Vec2 node = step * Vec2{std::round(middle.x / step), std::round(middle.y / step)};
  std::string path;
  for (int i = -50; i <= 50; ++i) {
    path += line({node + Vec2{i * step, -reach}, node + Vec2{i * step, reach}});
    path += line({node + Vec2{-reach, i * step}, node + Vec2{reach, i * step}});
  }
  return path;
}

std::string Canvas::line(const Line& points) const {
  std::string path;
  std::optional<Vec2> pen;
  for (const Vec2 point : points) {
    if (!is_finite(point)) {
      pen.reset();
      continue;
    }
    const Vec2 next = place(point);
    if (pen != next) path += pen ? path_step('l', next - *pen) : path_step('M', next);
    pen = next;
  }
  return path;
}

std::string Canvas::polygon(const Line& corners) const {
  const std::string path = line(corners);
  return path.empty() ? path : path + "z";
}

std::string Canvas::dots(const std::vector<Vec2>& points) const {
  std::string path;
  std::optional<Vec2> pen;
  for (const Vec2 point : points) {
    if (!is_finite(point)) continue;
    const Vec2 next = place(point);
    path += (pen ? path_step('m', next - *pen) : path_step('M', next)) + "h0";
    pen = next;
  }
  return path;
}

std::string Canvas::drawing(const Drawing& things) const {
  std::string path = dots(things.dots);
  for (const auto& [centre, radius] : things.discs) {
    const double r = std::max(1.0, std::round(kUnitsPerMetre * radius));
    path += path_step('M', place(centre) - Vec2{r, 0}) +
            fmt::format("a{0} {0} 0 1 0 {1} 0a{0} {0} 0 1 0 -{1} 0", r, 2 * r);
  }
  for (const Line& corners : things.polygons) path += polygon(corners);
  for (const Line& points : things.lines) {
    // There and back encloses nothing, so the layer's fill leaves an open line alone.
    Line both_ways = points;
    if (points.size() > 2) both_ways.insert(both_ways.end(), points.rbegin(), points.rend());
    path += line(both_ways);
  }
  return path;
}

}  // namespace retrace::report
