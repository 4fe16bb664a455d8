#include "retrace/lidar/scans/range_image.hpp"

#include <algorithm>

namespace retrace::lidar {
namespace {

constexpr int kImageRows = 120;
constexpr int kImageColumns = 360;

}  // namespace

RangeImage::RangeImage(const Returns& returns, float free_share)
    : sensor_(returns.sensor),
      rows_(returns.planar ? 1 : kImageRows),
      columns_(returns.planar ? static_cast<int>(std::clamp(2 * kPi / returns.bearing_step, 8.0,
                                                            double{kImageColumns}))
                              : kImageColumns),
      ranges_(static_cast<std::size_t>(rows_) * columns_) {
  for (const std::vector<Point3f>* ends : {&returns.points, &returns.free_ends}) {
    const float share = ends == &returns.points ? 1 : free_share;
    for (const Point3f& end : *ends) {
      const auto [row, column] = pixel_of(end - sensor_);
      float& range = ranges_[row * columns_ + column];
      const float reach = share * norm(end - sensor_);
      range = range > 0 ? std::min(range, reach) : reach;
    }
  }
}

RangeImage::Pixel RangeImage::pixel_of(Point3f along) const {
  const float level = std::sqrt(along.x * along.x + along.y * along.y);
  const double elevation = rows_ > 1 ? quick_bearing({level, along.z, 0}) : 0;
  return {.row = std::clamp(static_cast<int>((elevation / kPi + 0.5) * rows_), 0, rows_ - 1),
          .column = static_cast<int>((quick_bearing(along) / (2 * kPi) + 1) * columns_) % columns_};
}

Testimony RangeImage::testimony(Point3f point, float tolerance) const {
  const float range = norm(point - sensor_);
  const Pixel at = pixel_of(point - sensor_);
  bool present = false;
  bool hidden = false;
  const auto has_beams = [&](int side) {
    bool any = false;
    for (int r = std::max(at.row - 1, 0); r <= std::min(at.row + 1, rows_ - 1); ++r) {
      const float measured = ranges_[r * columns_ + (at.column + side + columns_) % columns_];
      if (measured == 0) continue;
      any = true;
      present |= std::abs(measured - range) <= tolerance;
      hidden |= measured < range;
    }
    return any;
  };
  has_beams(0);
  // Beams must pass on both sides: next to one beam alone, a grazed wall would seem to be gone.
  // A cloud's own columns may lie further apart than the image's.
  const bool left = has_beams(1) || (rows_ > 1 && has_beams(2));
  const bool right = has_beams(-1) || (rows_ > 1 && has_beams(-2));
  if (present) return Testimony::present;
  return !hidden && left && right ? Testimony::absent : Testimony::none;
}

}  // namespace retrace::lidar
