#include "retrace/control/speed_scheduler.hpp"

#include <gtest/gtest.h>

#include "retrace/route/route.hpp"
#include "support/routes.hpp"

namespace retrace {
namespace {

TEST(SpeedScheduler, EachCriterionSlowsAndTheSlowestWins) {
  const SchedulerOptions options{.least_speed = 0.3,
                                 .planar_curvature = 4,
                                 .profile_curvature = 100,
                                 .end_of_route = 1,
                                 .lateral_offset = 0.25,
                                 .obstacle = 0.09};
  const auto speed = [&](const SpeedCriteria& criteria) {
    return scheduled_speed(2, criteria, options);
  };
  EXPECT_NEAR(speed({}), 2, 1e-9);
  EXPECT_NEAR(speed({.planar_curvature = -0.5}), 1, 1e-9);
  EXPECT_NEAR(speed({.profile_curvature = 0.1}), 1, 1e-9);
  EXPECT_NEAR(speed({.distance_to_end = 1}), 1, 1e-9);
  EXPECT_NEAR(speed({.lateral_offset = 2}), 1, 1e-9);
  EXPECT_NEAR(speed({.obstacle_distance = 0.3}), 1, 1e-9);
  EXPECT_NEAR(speed({.planar_curvature = 1, .lateral_offset = 2}), 0.4, 1e-9);
  EXPECT_EQ(speed({.obstacle_distance = 0}), 0.3);
  EXPECT_EQ(scheduled_speed(2, {.planar_curvature = 5}, {.enabled = false}), 2);
}

TEST(SpeedProfile, BrakesForABendAndToRestAtACusp) {
  const Robot robot = testing::skid_steer();
  const Track track(Route(testing::along({{4, 0}, {1.5, 3}, {4, 0}, {-3, 0}}), 1).points());
  const SpeedProfile profile(
      track, {.cruising_speed = 1.2, .duration = 20, .route_end = 99, .obstacle_distance = 99},
      robot, *make_vehicle(robot), {});
  EXPECT_NEAR(profile.at(1), 1.2, 1e-3);
  EXPECT_LT(profile.at(4.75), 0.4);
  EXPECT_NEAR(profile.at(track.length()), 0, 1e-9);
  for (int step = 0; step < 95; ++step) {
    const double braking =
        (square(profile.at(0.1 * step)) - square(profile.at(0.1 * step + 0.1))) / 0.2;
    EXPECT_LE(braking, robot.limits.accel);
  }
}

}  // namespace
}  // namespace retrace
