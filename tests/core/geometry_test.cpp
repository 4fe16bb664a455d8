#include <gtest/gtest.h>

#include "retrace/core/footprint.hpp"
#include "retrace/core/pose3.hpp"
#include "retrace/core/random.hpp"
#include "support/refusal.hpp"

namespace retrace {
namespace {

TEST(Pose2, BetweenUndoesComposition) {
  const Pose2 a{{623456.7, 4834567.8}, 2.5};
  const Pose2 step{{0.01, -0.02}, 1.5};
  const Pose2 found = between(a, a * step);
  EXPECT_NEAR(distance(found.position, step.position), 0, 1e-8);
  EXPECT_NEAR(found.yaw, step.yaw, 1e-12);
}

TEST(Pose2, QuarterArcEndsOnItsCircle) {
  EXPECT_NEAR(distance(arc(kPi, kPi / 2).position, {2, 2}), 0, 1e-12);
}

TEST(Pose3, EulerAnglesFollowRep103) {
  const Pose3 upside_down = Pose3::from_euler({1, 0, 0}, {kPi, 0, kPi / 2});
  const Vec3 point = upside_down * Vec3{1, 2, 3};
  EXPECT_NEAR(point.x, 3, 1e-12);
  EXPECT_NEAR(point.y, 1, 1e-12);
  EXPECT_NEAR(point.z, -3, 1e-12);
  EXPECT_NEAR((upside_down.inverse() * point).y, 2, 1e-12);
  EXPECT_NEAR(Pose3::from_euler({}, {0.1, 0.2, 0.3}).roll_pitch_yaw().y, 0.2, 1e-12);
}

TEST(Footprint, BoxShortcutAgreesWithThePolygon) {
  const Footprint box = Footprint::box(-0.2, 0.8, 0.3);
  Random random(1);
  for (int i = 0; i < 1000; ++i) {
    const Vec2 point{random.uniform(-1, 2), random.uniform(-1, 1)};
    EXPECT_NEAR(box.distance_to(point), box.separation(point).distance, 1e-12);
  }
}

TEST(Footprint, KnowsTheNotchOfAConcaveBody) {
  const Footprint fork(
      {{-1, -1}, {-1, 1}, {1, 1}, {1, 0.5}, {0, 0.5}, {0, -0.5}, {1, -0.5}, {1, -1}});
  EXPECT_NEAR(fork.distance_to({0.7, 0.1}), 0.4, 1e-12);
  EXPECT_TRUE(fork.contains({0.7, 0.8}));
  EXPECT_NEAR(fork.separation({0.7, 0.1}).outward.y, -1, 1e-12);
}

TEST(Footprint, RefusesWhatIsNoBody) {
  EXPECT_TRUE(testing::refuses([] { return Footprint({{0, 0}, {1, 1}}); }, "2 corners"));
  EXPECT_TRUE(testing::refuses([] { return Footprint({{0, 0}, {1, 1}, {2, 2}}); }, "no area"));
  EXPECT_TRUE(
      testing::refuses([] { return Footprint({{1, 1}, {-1, -1}, {-1, 1}, {1, -1}}); }, "crosses"));
}

}  // namespace
}  // namespace retrace
