#include <gtest/gtest.h>

#include <algorithm>

#include "retrace/sim/laser.hpp"
#include "retrace/sim/routes.hpp"
#include "retrace/sim/scenery.hpp"
#include "retrace/sim/spinning_lidar.hpp"
#include "support/refusal.hpp"

namespace retrace::sim {
namespace {

const Pose3 kLaserMount{.position = {0, 0, 0.3}};

Shape random_shape(Random& random, double reach) {
  const Pose2 place{{random.uniform(-reach, reach), random.uniform(-reach, reach)},
                    random.uniform(-kPi, kPi)};
  const Vec2 size{random.uniform(0.1, 8), random.uniform(0.1, 2)};
  switch (random.bits() % 3) {
    case 0:
      return disc(place.position, size.y);
    case 1:
      return box(place, size);
    default:
      return place * wall({{0, 0}, {size.x, 0}, size});
  }
}

LaserScan exact_scan(const std::vector<Body>& bodies, const Pose2& pose, double t = 0,
                     const Pose3& mount = kLaserMount) {
  Random random(1);
  return Laser({.beams = 360, .noise = 0}, mount, bodies).scan(pose, t, random);
}

TEST(Shape, GapIsExactAtCornersAndZeroInEveryKindOfOverlap) {
  const Footprint body = Footprint::box(-0.5, 0.5, 0.35);
  EXPECT_NEAR(gap_between(disc({0.8, 0.75}, 0.1), body, {}), 0.4, 1e-12);
  EXPECT_NEAR(gap_between(wall({{-9, 1}, {9, 1}}), body, {.yaw = kPi / 2}), 0.5, 1e-12);
  EXPECT_EQ(gap_between(wall({{0, -9}, {0, 9}}), body, {}), 0) << "through it";
  EXPECT_EQ(gap_between(box({}, {9, 9}), body, {}), 0) << "round it";
  EXPECT_EQ(gap_between(box({}, {0.1, 0.1}), body, {}), 0) << "inside it";
  EXPECT_NEAR(gap_between(disc({3, 4}, 1), Footprint(), {}), 4, 1e-12);
}

TEST(Surroundings, ClearanceAgreesWithAnExhaustiveSearch) {
  Random random(3);
  const Footprint body = Footprint::box(-0.2, 0.9, 0.3);
  std::vector<Body> bodies;
  Surroundings index;
  for (int i = 0; i < 60; ++i) {
    bodies.push_back({.shape = random_shape(random, 30), .velocity = {i % 5 == 0 ? 1.0 : 0, 0}});
    index.add(bodies.back());
  }
  for (int i = 0; i < 300; ++i) {
    const Pose2 pose{{random.uniform(-30, 30), random.uniform(-30, 30)}, random.uniform(-3, 3)};
    double least = 3;
    for (const Body& b : bodies) least = std::min(least, gap_between(b.shape_at(4), body, pose));
    ASSERT_NEAR(index.clearance(body, pose, 4, 3), least, 1e-9);
  }
}

TEST(Laser, EveryBeamEndsOnTheFirstSurfaceInItsWay) {
  Random random(5);
  std::vector<Body> bodies;
  const Pose2 pose{{0.3, -0.2}, 2.0};
  while (bodies.size() < 12) {
    const Shape shape = random_shape(random, 15);
    if (shape.distance_to(pose.position) > 0.5) bodies.push_back({shape});
  }
  const LaserScan scan = exact_scan(bodies, pose);
  for (std::size_t i = 0; i < scan.ranges.size(); ++i) {
    // Sphere tracing finds the same range by another method.
    const Vec2 beam = unit_vector(scan.angle_min + static_cast<double>(i) * scan.angle_increment);
    double range = 0;
    for (double room = 1; room > 1e-7 && range < scan.range_max; range += room) {
      room = kNever;
      for (const Body& b : bodies)
        room = std::min(room, b.shape.distance_to(pose * (range * beam)));
    }
    EXPECT_NEAR(std::min<double>(scan.ranges[i], 20), std::min(range, 20.0), 1e-3) << i;
  }
}

TEST(Laser, ObeysItsMountAndFieldOfView) {
  const std::vector<Body> post{{disc({0, 3}, 0.5)}};
  EXPECT_NEAR(exact_scan(post, {}).ranges[270], 2.5, 1e-5);
  EXPECT_NEAR(exact_scan(post, {}, 0, Pose3::from_euler({0, 1, 0.3}, {kPi, 0, 0})).ranges[90], 1.5,
              1e-5);
  EXPECT_TRUE(testing::refuses([&] { exact_scan(post, {}, 0, Pose3::from_euler({}, {0, 0.2, 0})); },
                               "tilted"));

  Random random(1);
  const LaserScan half = Laser({.beams = 181, .field_of_view = kPi, .noise = 0}, kLaserMount, post)
                             .scan({}, 0, random);
  EXPECT_DOUBLE_EQ(half.angle_min, -kPi / 2);
  EXPECT_NEAR(half.ranges.back(), 2.5, 1e-5);
}

TEST(Laser, SeesBodiesOnlyWhileAndWhereTheyAre) {
  const std::vector<Body> bodies{
      {.shape = disc({5, 0}, 0.5), .appears = 1, .vanishes = 4, .velocity = {-1, 0}},
      {.shape = disc({1, 0}, 0.2), .base = 1.5},
      {.shape = disc({1.5, 0}, 0.2), .height = 0.1}};
  EXPECT_TRUE(std::isinf(exact_scan(bodies, {}, 0.5).ranges[180]));
  EXPECT_NEAR(exact_scan(bodies, {}, 3).ranges[180], 2.5, 1e-5);
  EXPECT_TRUE(std::isinf(exact_scan(bodies, {}, 4).ranges[180]));
}

TEST(Scenery, AGridBecomesTheOutlineOfItsOccupiedCells) {
  OccupancyGrid grid{
      .width = 3, .height = 2, .resolution = 0.5, .T_world_grid = {{2, -1}, kPi / 2}};
  grid.cells = {Occupancy::occupied, Occupancy::occupied, Occupancy::occupied,
                Occupancy::free,     Occupancy::unknown,  Occupancy::free};
  const std::vector<Body> walls = walls_of(grid);
  EXPECT_EQ(walls.size(), 4);
  EXPECT_NEAR(exact_scan(walls, {}).ranges[180], 1.5, 1e-5);
}

TEST(Scenery, ScatteredBodiesKeepOffTheRoute) {
  const std::vector<Waypoint> route = route_of_moves({{.length = 30, .turn = 5}});
  const std::vector<Body> bodies =
      scatter({.count = 40, .boxes = true, .size = {0.5, 2}, .gap = {2, 6}}, route);
  ASSERT_EQ(bodies.size(), 40);
  for (const Body& body : bodies) {
    for (const Waypoint& on : route) ASSERT_GT(body.shape.distance_to(on.pose.position), 1.99);
  }
}

TEST(Terrain, TheRobotRestsOnIt) {
  const Terrain terrain{.hills = {{.centre = {{20, 5}}, .radii = {25, 25}, .height = 8}}};
  const Footprint body = Footprint::box(-0.2, 0.9, 0.4);
  const Pose3 T_world_robot = terrain.rest(body, {{0, 0}, 1.0});
  for (const Vec2 wheel : body.corners()) {
    const auto [x, y, z] = T_world_robot * Vec3{wheel.x, wheel.y, 0};
    EXPECT_NEAR(z, terrain.height_at({x, y}), 0.002);
  }
  EXPECT_LT(T_world_robot.roll_pitch_yaw().y, -0.1) << "nose up";
  EXPECT_LT(T_world_robot.roll_pitch_yaw().x, -0.1) << "the hill is to the right";
}

class Lidar3d : public ::testing::Test {
 protected:
  void SetUp() override {
    if (!RayCaster::is_available()) GTEST_SKIP() << "built without Embree";
  }

  static PointCloud scan(const Terrain& terrain, const std::vector<Body>& bodies, const Pose3& from,
                         const Pose3& to, double t = 0) {
    Random random(1);
    const SpinningLidar lidar({.rings = 32, .columns = 256, .range = 15, .noise = 0}, terrain,
                              bodies, {to.planar()}, random);
    return lidar.scan(from, to, t, 0.1, random);
  }
};

TEST_F(Lidar3d, PointsLieOnTheGroundAtUtmCoordinates) {
  const Vec2 here{630'000, 4'830'000};
  const Terrain terrain{.hills = {{.centre = {here + Vec2{9, 2}}, .radii = {7, 9}, .height = 2}},
                        .roughness = 0.02};
  const Pose3 pose = terrain.rest(Footprint(), {here, 0.7}) * Pose3{.position = {0, 0, 1}};
  const PointCloud cloud = scan(terrain, {}, pose, pose);
  ASSERT_GT(cloud.points.size(), 3000);
  for (const Point3f& point : cloud.points) {
    const auto [x, y, z] = pose * Vec3{point.x, point.y, point.z};
    ASSERT_NEAR(z, terrain.height_at({x, y}), 0.02);
  }
}

TEST_F(Lidar3d, MotionBendsAWallAndThePointTimesUndoThat) {
  const PointCloud cloud = scan({}, {{.shape = wall({{-9, 5}, {9, 5}}), .height = 5}},
                                {.position = {0, -0.4, 1}}, {.position = {0, 0, 1}});
  double greatest_bend = 0;
  for (std::size_t i = 0; i < cloud.points.size(); ++i) {
    if (cloud.points[i].z < -0.9) continue;
    greatest_bend = std::max(greatest_bend, cloud.points[i].y - 5.0);
    ASSERT_NEAR(cloud.points[i].y + 4 * cloud.times[i], 5, 1e-3);
  }
  EXPECT_GT(greatest_bend, 0.3);
}

TEST_F(Lidar3d, EachFormStandsWithinItsShapeAndHeight) {
  const Pose3 pose{.position = {0, 0, 1.2}};
  const Shape corner = polygon({{4, -1}, {6, -1}, {6, 1}, {5, 1}, {5, 0}, {4, 0}});
  for (const Body& body :
       {Body{.shape = corner, .height = 0.5}, Body{.shape = corner, .height = 0.3, .base = 1.8},
        Body{.shape = corner, .form = Form::grass, .height = 0.6},
        Body{.shape = disc({5, 0}, 1), .form = Form::bush, .height = 1},
        Body{.shape = disc({5, 3}, 0.3), .velocity = {0, -1}}}) {
    int hits = 0;
    for (const Point3f& point : scan({}, {body}, pose, pose, 3).points) {
      const double z = point.z + 1.2;
      if (z < 0.01) continue;
      ++hits;
      ASSERT_LT(body.shape_at(3).distance_to({point.x, point.y}),
                body.form == Form::grass ? 0.3 : 0.05);
      ASSERT_NEAR(z, body.base + body.height / 2, body.height / 2 + 0.12);
    }
    EXPECT_GT(hits, 20);
  }
}

}  // namespace
}  // namespace retrace::sim
