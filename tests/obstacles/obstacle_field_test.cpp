#include "retrace/obstacles/obstacle_field.hpp"

#include <gtest/gtest.h>

#include "retrace/core/random.hpp"

namespace retrace {
namespace {

TEST(ObstacleField, AgreesWithBruteForce) {
  const Footprint body({{0.6, 0}, {0.2, 0.3}, {-0.4, 0.3}, {-0.4, -0.3}, {0.2, -0.3}});
  Random random(1);
  for (int world = 0; world < 30; ++world) {
    const Vec2 origin = world % 2 == 0 ? Vec2{} : Vec2{623456.7, 4834567.8};
    const auto somewhere = [&](double reach) {
      return origin + Vec2{random.uniform(-reach, reach), random.uniform(-reach, reach)};
    };
    std::vector<Disc> discs(world + 1);
    for (Disc& disc : discs) disc = {somewhere(6), random.uniform(-0.2, 0.8)};
    const ObstacleField field(discs);

    for (int query = 0; query < 200; ++query) {
      const Pose2 pose{somewhere(9), random.uniform(-kPi, kPi)};
      double to_body = 1e9;
      double to_origin = 1e9;
      for (const Disc& disc : discs) {
        to_body = std::min(to_body,
                           body.distance_to(between(pose, {disc.centre}).position) - disc.radius);
        to_origin = std::min(to_origin, distance(disc.centre, pose.position) - disc.radius);
      }
      ASSERT_LE(field.lower_bound(pose.position), std::max(to_origin, 0.0) + 1e-9);
      const double clearance = field.clearance(body, pose, 0.5);
      ASSERT_LE(clearance, to_body + 1e-9);
      ASSERT_GE(clearance, std::min(to_body, 0.5) - 1e-9);
    }
  }
}

TEST(ObstacleField, SegmentCannotStepOverAThinDisc) {
  const ObstacleField field({{{5, 0.0005}, 0.001}});
  EXPECT_LT(field.clearance(Vec2{0, 0}, Vec2{10, 0}, 0.1), 0);
}

TEST(ObstacleField, EmptyIsFreeEverywhere) {
  EXPECT_GE(ObstacleField().clearance(Footprint::box(-1, 1, 1), Pose2{}, 5), 5);
  EXPECT_EQ(ObstacleField().clearance(Vec2{0, 0}, Vec2{1, 0}, 5), 5);
}

}  // namespace
}  // namespace retrace
