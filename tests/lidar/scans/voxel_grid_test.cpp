#include "retrace/lidar/scans/voxel_grid.hpp"

#include <gtest/gtest.h>

#include <set>

#include "lidar/surfaces.hpp"
#include "retrace/core/random.hpp"
#include "retrace/lidar/scans/scan.hpp"
#include "retrace/lidar/scans/surface_map.hpp"
#include "retrace/map/submap_cache.hpp"

namespace retrace::lidar {
namespace {

TEST(VoxelGrid, NeighbourhoodsAgreeWithAnExhaustiveSearch) {
  constexpr double kCell = 0.25;
  Random random(1);
  const auto anywhere = [&] {
    return to_point({random.uniform(-2, 2), random.uniform(-2, 2), random.uniform(-2, 2)});
  };
  VoxelGrid grid(kCell);
  for (int i = 0; i < 600; ++i) grid.add(anywhere());
  const auto cubes_between = [](float a, float b) {
    return std::abs(std::lround(a / kCell) - std::lround(b / kCell));
  };
  for (int trial = 0; trial < 200; ++trial) {
    const Point3f point = anywhere();
    const int radius = trial % 6;
    std::multiset<int> expected;
    for (int i = 0; i < std::ssize(grid.voxels()); ++i) {
      const auto [x, y, z] = grid.voxels()[i].mean;
      if (std::max({cubes_between(x, point.x), cubes_between(y, point.y),
                    cubes_between(z, point.z)}) <= radius) {
        expected.insert(i);
      }
    }
    std::multiset<int> visited;
    grid.for_each_near(point, radius, [&](int index) { visited.insert(index); });
    ASSERT_EQ(visited, expected);
    if (radius == 0) continue;
    const int nearest = grid.nearest(point, radius);
    ASSERT_EQ(nearest < 0, expected.empty());
    for (const int other : expected) {
      EXPECT_LE(norm(grid.voxels()[nearest].mean - point), norm(grid.voxels()[other].mean - point));
    }
  }
}

TEST(VoxelGrid, KeepsTheMeanPointAndStampOfEachCube) {
  VoxelGrid grid(1);
  grid.add({-3.2F, 0, 0}, 1);
  grid.add({-2.8F, 0.2F, 0}, 3);
  ASSERT_EQ(grid.voxels().size(), 1U);
  EXPECT_LT(norm(grid.at({-3, 0, 0})->mean - Point3f{-3, 0.1F, 0}), 1e-6);
  EXPECT_FLOAT_EQ(grid.voxels()[0].stamp, 2);
  EXPECT_EQ(grid.at({-2, 0, 0}), nullptr);
}

TEST(VoxelGrid, ASweepGivesTheMeanOfEachCube) {
  Random random(1);
  std::vector<Point3f> points{{249, -249, 0}, {}};
  std::vector<float> stamps{0, 0};
  while (points.size() < 1500) {
    const double stride = points.size() % 300 < 100 ? 0.001 : 0.2;
    points.push_back(points.back() + to_point({random.normal(stride), random.normal(stride),
                                               random.normal(stride)}));
    stamps.push_back(static_cast<float>(random.uniform(0, 1)));
  }
  const VoxelGrid swept = VoxelGrid::of_sweep(points, stamps, 0.3);
  VoxelGrid single(0.3);
  std::vector<Voxel> sums(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    Voxel& sum = sums[single.add(points[i])];
    sum = {sum.mean + points[i], sum.stamp + stamps[i], sum.hits + 1};
  }
  ASSERT_EQ(swept.voxels().size(), single.voxels().size());
  for (std::size_t i = 0; i < swept.voxels().size(); ++i) {
    const Voxel& voxel = swept.voxels()[i];
    const float share = 1 / static_cast<float>(sums[i].hits);
    EXPECT_LT(norm(voxel.mean - share * sums[i].mean), 3e-4);
    EXPECT_NEAR(voxel.stamp, share * sums[i].stamp, 1e-4);
    EXPECT_EQ(voxel.hits, single.voxels()[i].hits);
    EXPECT_EQ(swept.at(voxel.mean), &voxel);
  }
}

TEST(VoxelGrid, TheNeighboursOfAnyPlaceAreThoseWithinSoManyCubes) {
  Random random(2);
  const auto anywhere = [&] {
    return to_point({random.normal(3), random.normal(3), random.normal(2)});
  };
  VoxelGrid grid(1);
  for (int i = 0; i < 1500; ++i) grid.add(anywhere());
  for (int trial = 0; trial < 300; ++trial) {
    const Point3f at = anywhere();
    const int radius = 1 + trial % 2;
    const auto is_near = [&](float a, float b) {
      return std::abs(std::lround(a) - std::lround(b)) <= radius;
    };
    std::vector<int> expected;
    for (int i = 0; i < std::ssize(grid.voxels()); ++i) {
      const Point3f mean = grid.voxels()[i].mean;
      if (is_near(mean.x, at.x) && is_near(mean.y, at.y) && is_near(mean.z, at.z))
        expected.push_back(i);
    }
    std::vector<int> found;
    grid.for_each_near(at, radius, [&](int i) { found.push_back(i); });
    std::ranges::sort(found);
    EXPECT_EQ(found, expected);
  }
}

TEST(SurfaceMap, GivesTheNormalAndThicknessOfASheetAtAnyTilt) {
  Random random(3);
  for (int trial = 0; trial < 100; ++trial) {
    const PointTransform tilt(
        Pose3::from_euler({}, {random.normal(), random.normal(), random.normal()}));
    SurfaceMap map(0.2, false);
    for (int i = 0; i < 900; ++i)
      map.add(tilt(to_point({random.uniform(-0.6, 0.6), random.uniform(-0.6, 0.6), 0})));
    const Surfel& surfel = map.surfel(map.grid().nearest({}, 1));
    ASSERT_EQ(surfel.shape, Shape::flat);
    EXPECT_GT(std::abs(dot(surfel.normal, tilt({.z = 1}))), 0.99999);
    EXPECT_LT(surfel.variance, 1e-7);
  }
}

TEST(SurfaceMap, TellsWallsFromPostsAndFoliage) {
  testing::Cloud cloud;
  testing::add_sheet(cloud, {3, -2, 0}, {2, 2, 0}, {.z = 2}, 0.1F);
  testing::add_sheet(cloud, {-3, 0, 0}, {.z = 2}, {}, 0.05F);
  Random random(1);
  for (int i = 0; i < 2000; ++i) {
    cloud.push_back(to_point({random.uniform(-1, 1), random.uniform(4, 6), random.uniform(0, 2)}));
  }
  SurfaceMap map(cloud, 0.25, false);
  const auto surfel_at = [&](Point3f point) { return map.surfel(map.grid().nearest(point, 1)); };
  EXPECT_EQ(surfel_at({4, -1, 1}).shape, Shape::flat);
  EXPECT_NEAR(std::abs(dot(surfel_at({4, -1, 1}).normal, {1, -1, 0})), std::sqrt(2), 1e-3);
  EXPECT_EQ(surfel_at({-3, 0, 1}).shape, Shape::post);
  EXPECT_EQ(surfel_at({0, 5, 1}).shape, Shape::rough);
}

TEST(Scan, TheVoxelSizeFollowsTheScene) {
  const auto cell_for = [](float reach) {
    return fitting_cell({.points = testing::level_ground(reach, reach / 20)});
  };
  EXPECT_NEAR(cell_for(24) / cell_for(8), 3, 0.01);
}

TEST(Scan, ThinningDoesNotLockOntoOneBeam) {
  std::vector<int> beams(6400);
  for (int i = 0; i < std::ssize(beams); ++i) beams[i] = i % 64;
  const std::vector<int> chosen = spread(beams, 100);
  EXPECT_GT(std::set(chosen.begin(), chosen.end()).size(), 48U);
}

TEST(SubmapCache, DropsWhatWasUsedLongestAgo) {
  SubmapCache<int> cache(2);
  int made = 0;
  std::vector<int> got;
  for (const VertexId vertex : {7, 8, 7, 9, 7, 8}) {
    got.push_back(*cache.get(vertex, [&] { return ++made; }));
  }
  EXPECT_EQ(got, (std::vector{1, 2, 1, 3, 1, 4}));
}

}  // namespace
}  // namespace retrace::lidar
