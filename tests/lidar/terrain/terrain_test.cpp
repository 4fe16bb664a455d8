#include <gtest/gtest.h>

#include "lidar/surfaces.hpp"
#include "retrace/core/random.hpp"
#include "retrace/lidar/terrain/change_detector.hpp"
#include "retrace/lidar/terrain/terrain_survey.hpp"

namespace retrace::lidar {
namespace {

using testing::Cloud;

/// One vertex, taught along the x axis through a given scene.
class TaughtScene {
 public:
  explicit TaughtScene(const Cloud& scene, const LidarOptions& options = {})
      : detector_(map_, robot_, {}, options) {
    std::vector<Pose3> path;
    Cloud driven;
    testing::add_sheet(driven, {-7, 0, 0}, {.x = 14}, {}, 0.05F);
    for (const Point3f& place : driven) path.push_back({.position = {.x = place.x}});
    map_.graph().add(Vertex{.run = map_.graph().add(Run{.sensor = Sensor::lidar})});
    map_.put_path(0, path);
    map_.put_submap(0, {.terrain = survey_terrain(scene, driven, {.z = 1}, robot_, options)});
  }

  /// What a robot at the vertex makes of one scan.
  std::vector<SolidPoint> solids_in(const Cloud& scan) {
    return detector_.detect({.sensor = {.z = 0.9F}, .points = scan}, 0, {}, {}).points;
  }

 private:
  Robot robot_{.footprint = Footprint::box(-0.5, 0.5, 0.35), .T_robot_sensor = {{.z = 0.9}}};
  MemoryMap map_;
  ChangeDetector detector_;
};

bool any_near(const std::vector<SolidPoint>& points, Vec2 place, bool taught) {
  return std::any_of(points.begin(), points.end(), [&](const SolidPoint& point) {
    return point.taught == taught && distance(point.position, place) < 0.35;
  });
}

Cloud lawn() { return testing::level_ground(7, 0.1F); }

/// With grass half a metre tall from x = 1 to 4 and y = -2 to 2, whose blades depend on the seed.
Cloud meadow(std::uint64_t seed) {
  Cloud cloud = lawn();
  Random random(seed);
  for (int i = 0; i < 12000; ++i) {
    cloud.push_back(
        to_point({random.uniform(1, 4), random.uniform(-2, 2), random.uniform(0, 0.5)}));
  }
  return cloud;
}

Cloud with_box(Cloud cloud, Vec2 centre, float height, float base = 0) {
  testing::add_box(cloud, to_point({centre.x - 0.2, centre.y - 0.2, base}), {0.4F, 0.4F, height},
                   0.05F);
  return cloud;
}

TEST(ChangeDetector, TellsWhatIsNewFromWhatWasTaught) {
  const Cloud taught = with_box(lawn(), {2, 2}, 0.8F);
  const std::vector<SolidPoint> seen =
      TaughtScene(taught).solids_in(with_box(taught, {2, 0}, 0.3F));
  EXPECT_TRUE(any_near(seen, {2, 0}, false));
  EXPECT_TRUE(any_near(seen, {2, 2}, true));
  EXPECT_FALSE(any_near(seen, {2, 2}, false));
}

TEST(ChangeDetector, TaughtGrassIsPassableButABoxInItIsNot) {
  TaughtScene scene(meadow(1));
  EXPECT_TRUE(scene.solids_in(meadow(2)).empty());
  EXPECT_TRUE(any_near(scene.solids_in(with_box(meadow(2), {2.5, 0}, 0.7F)), {2.5, 0}, false));
}

TEST(ChangeDetector, GrassBesideTheWayBoundsADetourWhereTheSettingSaysSo) {
  const std::vector<SolidPoint> seen =
      TaughtScene(meadow(1), {.growth_is_passable = false}).solids_in(meadow(2));
  EXPECT_TRUE(any_near(seen, {2.5, 1}, true));
  EXPECT_FALSE(any_near(seen, {2.5, 0}, true));
}

TEST(ChangeDetector, GrassThatWasNotThereDuringTheTeachIsAnObstacle) {
  EXPECT_TRUE(any_near(TaughtScene(lawn()).solids_in(meadow(1)), {2, 0}, false));
}

TEST(ChangeDetector, SnowThatLiesAllRoundIsGroundButABoxOnItIsNot) {
  const auto snow = [](float depth) {
    Cloud cloud = lawn();
    for (Point3f& point : cloud) point.z += depth;
    return cloud;
  };
  EXPECT_TRUE(TaughtScene(lawn()).solids_in(snow(0.18F)).empty());
  EXPECT_TRUE(any_near(TaughtScene(lawn()).solids_in(with_box(snow(0.18F), {2, 0}, 0.2F, 0.18F)),
                       {2, 0}, false));
  EXPECT_TRUE(any_near(TaughtScene(lawn()).solids_in(snow(0.4F)), {2, 0}, false));
  EXPECT_TRUE(
      any_near(TaughtScene(lawn(), {.most_growth = 0}).solids_in(snow(0.18F)), {2, 0}, false));
}

TEST(ChangeDetector, OnlyWhatIsWithinTheRobotsHeightCounts) {
  TaughtScene scene(lawn());
  EXPECT_TRUE(scene.solids_in(with_box(lawn(), {2, 0}, 0.2F, 1.1F)).empty());
  EXPECT_TRUE(scene.solids_in(with_box(lawn(), {2, 0}, 0.08F)).empty());
  EXPECT_TRUE(any_near(scene.solids_in(with_box(lawn(), {2, 0}, 0.2F, 0.85F)), {2, 0}, false));
}

TEST(ChangeDetector, ALonePointIsNoObstacle) {
  Cloud dusty = lawn();
  dusty.push_back({2, 0, 0.5F});
  EXPECT_TRUE(TaughtScene(lawn()).solids_in(dusty).empty());
}

TEST(ChangeDetector, AFarChangeMustBeSeenTwiceButANearOneCountsAtOnce) {
  TaughtScene scene(lawn());
  const Cloud changed = with_box(with_box(lawn(), {2, 1}, 0.5F), {6, 0}, 0.5F);
  const std::vector<SolidPoint> first = scene.solids_in(changed);
  EXPECT_TRUE(any_near(first, {2, 1}, false));
  EXPECT_FALSE(any_near(first, {6, 0}, false));
  EXPECT_TRUE(any_near(scene.solids_in(changed), {6, 0}, false));
}

TEST(ChangeDetector, DropsBanksAndUnseenGroundBoundADetourButAGentleSlopeDoesNot) {
  const auto bounds_beside = [](const auto& height_beyond) {
    Cloud scene =
        testing::ground_of(7, 0.1F, [&](double, double y) { return y > 2 ? height_beyond(y) : 0; });
    std::erase_if(scene, [](Point3f point) { return std::isnan(point.z); });
    const std::vector<SolidPoint> seen = TaughtScene(scene).solids_in(scene);
    for (const SolidPoint& point : seen) EXPECT_GT(point.position.y, 1.5);
    return any_near(seen, {0, 2.2}, true);
  };
  EXPECT_TRUE(bounds_beside([](double) { return -0.5; }));
  EXPECT_TRUE(bounds_beside([](double) { return std::nan(""); }));
  EXPECT_TRUE(bounds_beside([](double y) { return 0.6 * (y - 2); }));
  EXPECT_TRUE(bounds_beside([](double y) { return -0.6 * (y - 2); }));
  EXPECT_FALSE(bounds_beside([](double y) { return 0.3 * (y - 2); }));
}

}  // namespace
}  // namespace retrace::lidar
