#include "retrace/simd/sweeps.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <tuple>

#include "retrace/core/random.hpp"

namespace retrace::simd {
namespace {

// One point fills no vector, so that a pass over it alone is plain code.

std::vector<Point3f> scattered_points() {
  Random random(1);
  std::vector<Point3f> points{{}, {.x = -1}, {.y = -2}, {3, 3, 3}, {-1e12F, 1e12F, 0}};
  while (points.size() < 1003)
    points.push_back(to_point({random.normal(20), random.normal(20), random.normal(2)}));
  return points;
}

auto values_of(Point3f point) { return std::tuple(point.x, point.y, point.z); }

PointTransform askew(double turn) {
  return PointTransform(Pose3::from_euler({1, -2, 0.5}, {0.1, -0.2, turn}));
}

TEST(Sweeps, TransformsAndBearingsHaveTheBitsOfPlainCode) {
  const std::vector<Point3f> points = scattered_points();
  std::vector<Point3f> moved = points;
  transform(moved, askew(2), moved);
  const Polar polar = polar_of(points, {.x = -1});
  for (std::size_t i = 0; i < points.size(); ++i) {
    EXPECT_EQ(values_of(moved[i]), values_of(askew(2)(points[i])));
    EXPECT_EQ(polar.bearings[i], quick_bearing(points[i] - Point3f{.x = -1}));
    EXPECT_EQ(polar.ranges[i], polar_of({&points[i], 1}, {.x = -1}).ranges[0]);
  }
}

TEST(Sweeps, EachPointGoesToTheFirstOfItsNearestSites) {
  const std::vector<Point3f> points = scattered_points();
  const std::vector<Site> sites{
      {{.x = 5}, askew(0)}, {{.x = -5}, askew(1)}, {{.y = 20, .z = 99}, askew(2)}};
  const Sited sited = by_nearest_site(points, sites);
  EXPECT_EQ(sited.sites[0], 0);
  EXPECT_EQ(sited.sites[1], 1);
  for (std::size_t i = 0; i < points.size(); ++i) {
    EXPECT_EQ(sited.sites[i], nearest_site(sites, points[i]));
    EXPECT_EQ(values_of(sited.points[i]), values_of(sites[sited.sites[i]].to_site(points[i])));
  }
}

TEST(Sweeps, StepsAreRoundedDownAndBounded) {
  std::vector<Point3f> points = scattered_points();
  points[5] = {NAN, INFINITY, -0.26F};
  std::vector<std::int32_t> steps(3 * points.size());
  quantize(points, 10, 0.5F, steps);
  EXPECT_EQ(std::tuple(steps[15], steps[16], steps[17]), std::tuple(-1000000000, 1000000000, -3));
  for (std::size_t i = 0; i < points.size(); ++i) {
    std::array<std::int32_t, 3> alone{};
    quantize({&points[i], 1}, 10, 0.5F, alone);
    EXPECT_EQ(alone, (std::array{steps[3 * i], steps[3 * i + 1], steps[3 * i + 2]}));
  }
}

TEST(Sweeps, APlainTransformNeverPassesAnOddReturn) {
  const Plainness plainness{.nearest = 0.01F, .farthest = 1e4F, .clear = 1};
  for (const Point3f odd : {Point3f{}, Point3f{.x = NAN}, Point3f{.z = 200}, Point3f{0.5F, 0, 3}}) {
    std::vector<Point3f> points(300, {4, 5, 6});
    points[200] = odd;
    std::vector<Point3f> moved(points.size());
    const std::size_t count = transform_plain(points, PointTransform(Pose3{}), plainness, moved);
    EXPECT_LE(count, 200U);
    EXPECT_EQ(std::ranges::count(moved, 5.0F, &Point3f::y), count);
  }
}

}  // namespace
}  // namespace retrace::simd
