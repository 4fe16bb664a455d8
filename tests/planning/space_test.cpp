#include "retrace/planning/space.hpp"

#include <gtest/gtest.h>

#include "retrace/route/route.hpp"
#include "support/routes.hpp"

namespace retrace {
namespace {

TEST(Space, InsideOfACornerIsSingularAndBridgedByWormholes) {
  const Route route(testing::along({{6, 0}, {0, -kPi / 2}, {6, 0}}), 2);
  const Space space(route.frame_from(0), 0, route.length());
  EXPECT_NEAR(space.bounds(5).least, -1, 0.05);
  EXPECT_EQ(space.bounds(5).most, 2);
  EXPECT_EQ(space.bounds(2).least, -2);
  EXPECT_FALSE(space.contains({4, -1}, {9, -1}));

  const std::vector<Wormhole> wormholes = space.wormholes();
  EXPECT_GE(wormholes.size(), 18U);
  for (const auto& [entry, exit] : wormholes) {
    EXPECT_LT(distance(space.position(entry), {6 + entry.q, entry.q}), 0.1);
    EXPECT_LT(distance(space.position(exit), space.position(entry)), 0.15);
  }
}

TEST(Space, CrossingItselfIsNoSingularity) {
  const Route route(testing::along({{6, 0}, {14, 1.5 * kPi}, {8, 0}}), 2);
  const Space space(route.frame_from(0), 0, route.length());
  for (int step = 0; step < 280; ++step) EXPECT_NEAR(space.bounds(0.1 * step).most, 2, 1e-9);
  EXPECT_TRUE(space.wormholes().empty());
}

TEST(Space, HeadingOfAReversingRobotIsAgainstItsTravel) {
  const Route route(testing::along({{-6, 0}}), 2);
  const Space space(route.frame_from(0), 0, 6);
  const Vec2 travel = space.position({3, 1}) - space.position({2, 0});
  EXPECT_NEAR(dot(space.heading({2.5, 0.5}, 1), travel), -norm(travel), 1e-9);
}

}  // namespace
}  // namespace retrace
