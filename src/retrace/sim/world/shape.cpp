#include "retrace/sim/shape.hpp"

#include <algorithm>
#include <limits>

namespace retrace::sim {
namespace {

bool edges_cross(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  return cross(b - a, c - a) * cross(b - a, d - a) < 0 &&
         cross(d - c, a - c) * cross(d - c, b - c) < 0;
}

}  // namespace

Disc Shape::bounds() const {
  Vec2 low = points.front();
  Vec2 high = low;
  for (const Vec2 point : points) {
    low = {std::min(low.x, point.x), std::min(low.y, point.y)};
    high = {std::max(high.x, point.x), std::max(high.y, point.y)};
  }
  return {lerp(low, high, 0.5), distance(low, high) / 2 + radius};
}

double Shape::distance_to(Vec2 point) const {
  if (kind == Kind::disc) return std::max(0.0, distance(point, points.front()) - radius);
  double least = std::numeric_limits<double>::infinity();
  bool inside = false;
  for_each_edge([&](Vec2 a, Vec2 b) {
    least = std::min(least, distance(point, lerp(a, b, nearest_share(point, a, b))));
    if ((a.y > point.y) != (b.y > point.y) && (cross(b - a, point - a) > 0) == (b.y > a.y)) {
      inside = !inside;
    }
  });
  return inside && kind == Kind::polygon ? 0 : least;
}

std::vector<Vec2> Shape::outline(double spacing) const {
  std::vector<Vec2> samples;
  if (kind == Kind::disc) {
    const int count = std::max(8, static_cast<int>(std::ceil(2 * kPi * radius / spacing)));
    for (int i = 0; i < count; ++i) {
      samples.push_back(points.front() + radius * unit_vector(2 * kPi * i / count));
    }
  }
  for_each_edge([&](Vec2 a, Vec2 b) {
    const double count = std::ceil(distance(a, b) / spacing);
    for (int i = 0; i < count; ++i) samples.push_back(lerp(a, b, i / count));
  });
  if (kind == Kind::wall) samples.push_back(points.back());
  return samples;
}

Shape disc(Vec2 centre, double radius) { return {Shape::Kind::disc, {centre}, radius}; }

Shape box(const Pose2& centre, Vec2 size) {
  const auto [x, y] = 0.5 * size;
  return centre * polygon({{x, y}, {-x, y}, {-x, -y}, {x, -y}});
}

Shape polygon(std::vector<Vec2> corners) { return {Shape::Kind::polygon, std::move(corners)}; }

Shape wall(std::vector<Vec2> points) { return {Shape::Kind::wall, std::move(points)}; }

Shape operator*(const Pose2& T_a_b, Shape shape) {
  const Vec2 heading = T_a_b.heading();
  for (Vec2& point : shape.points) point = T_a_b.position + rotate(point, heading);
  return shape;
}

double gap_between(const Shape& shape, const Footprint& footprint, const Pose2& T_world_robot) {
  if (footprint.is_point()) return shape.distance_to(T_world_robot.position);

  // Two outlines that do not cross are nearest at a corner of one of them.
  const Vec2 heading = T_world_robot.heading();
  double gap = std::numeric_limits<double>::infinity();
  for (const Vec2 point : shape.points) {
    const Vec2 local = unrotate(point - T_world_robot.position, heading);
    gap = std::min(gap, footprint.distance_to(local) - shape.radius);
  }
  if (shape.kind == Shape::Kind::disc) return std::max(0.0, gap);

  Vec2 previous = T_world_robot.position + rotate(footprint.corners().back(), heading);
  for (const Vec2 local : footprint.corners()) {
    const Vec2 corner = T_world_robot.position + rotate(local, heading);
    gap = std::min(gap, shape.distance_to(corner));
    shape.for_each_edge([&](Vec2 a, Vec2 b) {
      if (edges_cross(a, b, previous, corner)) gap = 0;
    });
    previous = corner;
  }
  return std::max(0.0, gap);
}

}  // namespace retrace::sim
