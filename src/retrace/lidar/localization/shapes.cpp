#include "retrace/lidar/localization/shapes.hpp"

namespace retrace::lidar {
namespace {

/// Adds the voxels in line with `from` as far as they run unbroken, and returns how far that is.
float follow_wall(SurfaceMap& map, Point3f from, Point3f& direction, std::vector<int>& members) {
  const auto cell = static_cast<float>(map.cell());
  float length = 0;
  for (int step = 1; static_cast<float>(step) * cell < length + 2.5F * cell; ++step) {
    const Point3f expected = from + static_cast<float>(step) * cell * direction;
    std::optional<Point3f> nearest;
    map.grid().for_each_near(expected, 1, [&](int index) {
      const Point3f mean = map.grid().voxels()[index].mean;
      const Point3f gap = mean - expected;
      if (std::abs(cross(direction, gap).z) > 0.7F * cell ||
          std::abs(dot(direction, gap)) > 0.55F * cell)
        return;
      members.push_back(index);
      if (!nearest || norm(gap) < norm(*nearest - expected)) nearest = mean;
    });
    if (!nearest) continue;
    length = static_cast<float>(step) * cell;
    if (step > 5) direction = (1 / norm(*nearest - from)) * (*nearest - from);
  }
  return length;
}

}  // namespace

std::vector<Straight> find_straights(SurfaceMap& map) {
  const std::size_t count = map.grid().voxels().size();
  std::vector<Straight> straights(count);
  std::vector<bool> is_tried(count);
  std::vector<int> members;
  for (int seed = 0; seed < std::ssize(straights); ++seed) {
    if (is_tried[seed]) continue;
    const Surfel surfel = map.surfel(seed);
    if (surfel.shape != Shape::flat) continue;
    members = {seed};
    Point3f direction{-surfel.normal.y, surfel.normal.x, 0};
    float length = follow_wall(map, surfel.centre, direction, members);
    direction = -1.0F * direction;
    length += follow_wall(map, surfel.centre, direction, members);
    const Straight line{left_of(from_above(direction)), length};
    for (const int member : members) {
      // A short line may have set off askew, so half of its voxels get a try of their own.
      is_tried[member] = is_tried[member] || line.is_wall() || member % 2 == 1;
      if (length > straights[member].length) straights[member] = line;
    }
  }
  return straights;
}

std::vector<Vec2> find_posts(std::span<const Point3f> points) {
  // Nothing else stands in the squares beside a post's own.
  constexpr double kSquare = 0.4;
  constexpr double kWidestPost = 0.45;
  struct Box {
    Vec2 low{1e9, 1e9};
    Vec2 high{-1e9, -1e9};

    void add(const Box& other) {
      low = {std::min(low.x, other.low.x), std::min(low.y, other.low.y)};
      high = {std::max(high.x, other.high.x), std::max(high.y, other.high.y)};
    }
  };
  VoxelGrid squares(kSquare);
  std::vector<Box> boxes;
  for (const Point3f& point : points) {
    const int index = squares.add({point.x, point.y, 0});
    boxes.resize(squares.voxels().size());
    boxes[index].add({from_above(point), from_above(point)});
  }
  std::vector<Vec2> posts;
  for (int index = 0; index < std::ssize(boxes); ++index) {
    Box all;
    bool is_first = true;
    squares.for_each_near(squares.voxels()[index].mean, 1, [&](int other) {
      all.add(boxes[other]);
      is_first &= other >= index;
    });
    if (is_first && distance(all.low, all.high) < kWidestPost)
      posts.push_back(lerp(all.low, all.high, 0.5));
  }
  return posts;
}

}  // namespace retrace::lidar
