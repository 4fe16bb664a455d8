#pragma once

#include <string>

#include "retrace/report/scene.hpp"

namespace retrace::report {

/// Turns a scene's metres into SVG path data: whole centimetres from a corner of the view, y down.
/// Browsers draw in single precision, which could not hold UTM coordinates themselves.
class Canvas {
 public:
  /// The view holds the routes and the drive with some room round them, and is `aspect` times as
  /// wide as it is high for an `aspect` as near their own as the limits allow.
  Canvas(const Scene& scene, double least_aspect, double most_aspect);

  /// m
  Vec2 size() const { return size_; }
  /// The grid's spacing, m.
  double grid_step() const;

  std::string view_box() const;
  std::string grid() const;
  std::string line(const Line& points) const;
  std::string polygon(const Line& corners) const;
  std::string dots(const std::vector<Vec2>& points) const;
  std::string drawing(const Drawing& things) const;

 private:
  Vec2 place(Vec2 point) const;

  Vec2 top_left_;
  Vec2 size_;
};

}  // namespace retrace::report
