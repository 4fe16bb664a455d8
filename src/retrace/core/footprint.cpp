#include "retrace/core/footprint.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "retrace/core/error.hpp"

namespace retrace {
namespace {

constexpr std::size_t kMostCorners = 64;
constexpr double kLargestRadius = 50;

bool segments_cross(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  return cross(b - a, c - a) * cross(b - a, d - a) < 0 &&
         cross(d - c, a - c) * cross(d - c, b - c) < 0;
}

void require_simple(const std::vector<Vec2>& corners) {
  const std::size_t count = corners.size();
  if (count < 3 || count > kMostCorners) {
    throw InputError(
        fmt::format("footprint has {} corners; it needs from 3 to {}", count, kMostCorners));
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (!(norm(corners[i]) <= kLargestRadius)) {
      throw InputError(fmt::format("footprint corner {} must be within {} m of the origin", i + 1,
                                   kLargestRadius));
    }
    for (std::size_t j = i + 2; j < count; ++j) {
      if (segments_cross(corners[i], corners[i + 1], corners[j], corners[(j + 1) % count])) {
        throw InputError("footprint crosses itself; list its corners in order round the body");
      }
    }
  }
}

}  // namespace

Footprint::Footprint(std::vector<Vec2> corners) : corners_(std::move(corners)) {
  corners_.erase(std::unique(corners_.begin(), corners_.end()), corners_.end());
  if (corners_.size() > 1 && corners_.front() == corners_.back()) corners_.pop_back();
  require_simple(corners_);

  double area = 0;
  low_ = high_ = corners_.front();
  Vec2 previous = corners_.back();
  for (const Vec2 corner : corners_) {
    area += cross(previous, corner) / 2;
    low_ = {std::min(low_.x, corner.x), std::min(low_.y, corner.y)};
    high_ = {std::max(high_.x, corner.x), std::max(high_.y, corner.y)};
    radius_ = std::max(radius_, norm(corner));
    previous = corner;
  }
  if (std::abs(area) < 1e-6) throw InputError("footprint has no area");
  if (area < 0) std::reverse(corners_.begin(), corners_.end());
  fills_box_ = std::abs(area) >= (high_.x - low_.x) * (high_.y - low_.y) * (1 - 1e-12);
}

Footprint Footprint::box(double rear, double front, double half_width) {
  return Footprint(
      {{front, half_width}, {rear, half_width}, {rear, -half_width}, {front, -half_width}});
}

Footprint::Separation Footprint::separation(Vec2 point) const {
  if (is_point()) return {norm(point), unit_vector(angle_of(point))};

  if (fills_box_) {
    const Vec2 away =
        point - Vec2{std::clamp(point.x, low_.x, high_.x), std::clamp(point.y, low_.y, high_.y)};
    if (const double gap = std::sqrt(dot(away, away)); gap > 1e-12) return {gap, (1 / gap) * away};
  }

  double least = std::numeric_limits<double>::infinity();
  Vec2 offset;
  Vec2 edge;
  bool inside = false;
  Vec2 a = corners_.back();
  for (const Vec2 b : corners_) {
    const Vec2 away = point - lerp(a, b, nearest_share(point, a, b));
    if (dot(away, away) < least) {
      least = dot(away, away);
      offset = away;
      edge = b - a;
    }
    if ((a.y > point.y) != (b.y > point.y) && (cross(b - a, point - a) > 0) == (b.y > a.y)) {
      inside = !inside;
    }
    a = b;
  }
  if (least < 1e-24) return {0, (-1 / norm(edge)) * left_of(edge)};
  const double signed_distance = inside ? -std::sqrt(least) : std::sqrt(least);
  return {signed_distance, (1 / signed_distance) * offset};
}

}  // namespace retrace
