#include "retrace/obstacles/obstacle_memory.hpp"

#include <gtest/gtest.h>

namespace retrace::obstacles {
namespace {

/// The half circle ahead, free from `near` to `far`.
Sighting half_circle(float near, float far) {
  return {.rays = std::vector<FreeRay>(181, {near, far}),
          .first_bearing = -kPi / 2,
          .bearing_step = kPi / 180};
}

ObstacleMemory remembering(SolidPoint point) {
  ObstacleMemory memory(10);
  memory.update({.points = {point}}, {});
  return memory;
}

TEST(ObstacleMemory, ForgetsWhatARayPassesThrough) {
  ObstacleMemory memory = remembering({{3, 0.01}});
  memory.update(half_circle(0, 20), {});
  EXPECT_TRUE(memory.points().empty());
}

TEST(ObstacleMemory, KeepsWhatIsHiddenOrBehind) {
  ObstacleMemory memory = remembering({{3, 0.01}});
  memory.update(half_circle(0, 2), {});
  memory.update(half_circle(0, 20), {{4, 0}});
  ASSERT_EQ(memory.points().size(), 1U);
  memory.update(half_circle(0, 20), {{14, 0}});
  EXPECT_TRUE(memory.points().empty());
}

TEST(ObstacleMemory, KeepsWhatIsLowInTheBlindZone) {
  Sighting from_above = half_circle(2, 20);
  from_above.sensor_height = 1;
  ObstacleMemory low = remembering({.position = {1, 0}, .top = 0.2F});
  ObstacleMemory tall = remembering({.position = {1, 0}, .top = 1.0F});
  low.update(from_above, {});
  tall.update(from_above, {});
  EXPECT_EQ(low.points().size(), 1U);
  EXPECT_TRUE(tall.points().empty());
}

TEST(ObstacleMemory, AWakeTakesOnlyWhatCameWithTheMover) {
  ObstacleMemory memory = remembering({{3, 0}});
  memory.update({.points = {{{3, 0}}, {{3, 0.2}}}}, {}, 5);
  memory.forget_within({{{3, 0}, 1}}, 4);
  ASSERT_EQ(memory.points().size(), 1U);
  EXPECT_EQ(memory.points()[0].position.y, 0);
}

}  // namespace
}  // namespace retrace::obstacles
