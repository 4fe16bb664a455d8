#include "retrace/obstacles/mover_tracker.hpp"

#include <gtest/gtest.h>

#include "retrace/core/random.hpp"

namespace retrace {
namespace {

/// What a 3D lidar at the origin makes of these points, with nothing else in sight.
Sighting sighting_of(const std::vector<Vec2>& points) {
  constexpr int kRays = 360;
  Sighting sighting{.sensor_height = 1,
                    .rays = std::vector<FreeRay>(kRays, {1, 20}),
                    .first_bearing = -kPi,
                    .bearing_step = 2 * kPi / kRays};
  for (const Vec2 point : points) {
    sighting.points.push_back({.position = point, .top = 0.8F});
    float& far = sighting.rays[std::lround((angle_of(point) + kPi) / sighting.bearing_step)].far;
    far = std::min(far, static_cast<float>(norm(point)));
  }
  return sighting;
}

TEST(MoverTracker, AShiftingClusterMovesOnlyWhileItIsSeenToChangePlaces) {
  MoverTracker tracker(15);
  for (int step = 0; step < 30; ++step) {
    const double t = 0.1 * step;
    Sighting sighting = sighting_of({{5, t}, {5, t + 0.1}, {5, t + 0.2}});
    if (step >= 10) sighting.rays.clear();
    tracker.update(sighting, {}, t);
    if (step == 9) {
      EXPECT_EQ(tracker.movers(t).size(), 1U);
    }
  }
  EXPECT_TRUE(tracker.movers(2.9).empty());
}

TEST(MoverTracker, WhatRunsUnderTheSensorIsKeptWhereItWent) {
  MoverTracker tracker(15);
  for (int step = 0; step < 20; ++step) {
    const double x = 3 - 0.1 * step;
    Sighting sighting = sighting_of({{x, 0}, {x, 0.05}, {x, 0.1}, {x, 0.15}});
    for (SolidPoint& point : sighting.points) point.top = 0;
    tracker.update(sighting, {}, 0.1 * step);
    EXPECT_TRUE(tracker.gone_under().empty());
  }
  tracker.update(sighting_of({}), {}, 2);
  ASSERT_EQ(tracker.gone_under().size(), 4U);
  EXPECT_NEAR(tracker.gone_under()[0].position.x, 0.8, 0.05);
}

TEST(MoverTracker, ABushThatShowsOtherLeavesOnEachSweepStandsStill) {
  Random random(1);
  MoverTracker tracker(15);
  for (int step = 0; step < 1000; ++step) {
    std::vector<Vec2> leaves(60);
    for (Vec2& leaf : leaves) {
      leaf =
          Vec2{4, 0} + random.uniform(0.2, 0.6) * unit_vector(random.uniform(kPi / 2, 3 * kPi / 2));
    }
    tracker.update(sighting_of(leaves), {}, 0.1 * step);
    ASSERT_TRUE(tracker.movers(0.1 * step).empty()) << step;
  }
}

}  // namespace
}  // namespace retrace
