#include "retrace/reactive/explorer.hpp"

#include <gtest/gtest.h>

#include "reactive/scans.hpp"
#include "retrace/core/random.hpp"
#include "retrace/reactive/arc_guard.hpp"

namespace retrace::testing {
namespace {

Robot small_robot(Drive drive) {
  return {.drive = drive, .footprint = Footprint::box(-0.1, 0.3, 0.15), .wheelbase = 0.3};
}

/// The command once its ramps have ended.
Command settled(const Sighting& scan, Drive drive, const ExploreOptions& options = {}) {
  Explorer explorer(small_robot(drive), 1, 0.1, options);
  Command command;
  for (int i = 0; i < 20; ++i) command = explorer.step(scan, command.speed, 0.1);
  return command;
}

TEST(Explorer, SlowsByThePapersLaw) {
  const Sighting scan = scan_of({{{1.3, -0.1}, {1.3, 0.1}}});
  const Command command =
      settled(scan, Drive::ackermann, {.slowing_range = 0.5, .guard_body = false});
  EXPECT_NEAR(command.speed, 1 - std::exp(-1), 1e-6);
}

TEST(Explorer, GoesStraightOnInAnEmptyField) {
  const Command command = settled(scan_of({}), Drive::ackermann);
  EXPECT_EQ(command.speed, 1);
  EXPECT_NEAR(command.steer, 0, 1e-6);
}

TEST(Explorer, WithNoGapACarWaitsAndADifferentialDriveTurnsIfItHasRoom) {
  const Sighting dead_end = scan_of({wall_along(0.7), wall_along(-0.6), wall_across(0.9)});
  EXPECT_EQ(settled(dead_end, Drive::ackermann),
            halt(DriveState::waiting, "there is no gap ahead"));
  const Command turning = settled(dead_end, Drive::differential);
  EXPECT_EQ(turning.speed, 0);
  EXPECT_GT(turning.turn_rate, 0.5);
  const Sighting slot = scan_of({wall_along(0.3), wall_along(-0.3), wall_across(0.9)});
  EXPECT_EQ(settled(slot, Drive::differential).state, DriveState::waiting);
  EXPECT_EQ(settled({}, Drive::differential).state, DriveState::waiting);
}

TEST(Explorer, KeepsToLimitsAndRatesWhateverItSees) {
  Random random(5);
  for (int trial = 0; trial < 18; ++trial) {
    const Robot robot = small_robot(static_cast<Drive>(trial % 2));
    Explorer explorer(
        robot, 1, 0.1,
        {.lines = static_cast<LineFit>(trial % 3), .keep = static_cast<Keep>(trial / 6)});
    Command before;
    for (int step = 0; step < 40; ++step) {
      std::vector<Wall> walls(random.bits() % 5);
      for (auto& [a, b] : walls) {
        a = {random.normal(2), random.normal(2)};
        b = {random.normal(2), random.normal(2)};
      }
      const Command command = explorer.step(scan_of(walls), before.speed, 0.1);
      ASSERT_TRUE(command.speed >= 0 && command.speed <= 1);
      ASSERT_LE(std::abs(command.steer), robot.limits.steer);
      if (command.state == DriveState::driving) {
        ASSERT_LE(command.speed - before.speed, 0.1001 * robot.limits.accel);
        ASSERT_LE(std::abs(command.steer - before.steer), 0.1001 * robot.limits.steer_rate);
        if (!robot.is_car()) {
          ASSERT_LE(std::abs(command.turn_rate), robot.limits.turn_rate);
          ASSERT_LE(std::abs(command.turn_rate - before.turn_rate),
                    0.1001 * robot.limits.turn_accel);
        }
      }
      before = command;
    }
  }
}

TEST(ArcGuard, TheArcPassesACornerAtItsBerth) {
  const Vec2 corner{1.2, 0.3};
  const Sighting scan{.points = {{.position = corner}}};
  const reactive::Berth berth{.divide = {1, 0}, .width = 0.5, .reach = 2};
  const double curvature = reactive::curvature_with_berth(scan, berth, 1);
  EXPECT_NEAR(distance(corner, {0, 1 / curvature}), -1 / curvature + 0.5, 1e-9);
  EXPECT_EQ(reactive::curvature_with_berth(scan, berth, -1), -1);
}

TEST(ArcGuard, TheFreeRunEndsBeforeTheBodyMeetsAnything) {
  Random random(6);
  const Footprint body = Footprint::box(-0.15, 0.85, 0.3);
  for (int trial = 0; trial < 500; ++trial) {
    const std::vector<SolidPoint> point{{.position = {random.uniform(0, 3), random.normal()}}};
    if (body.distance_to(point[0].position) < 0.3) continue;
    const double curvature = random.uniform(-1, 1);
    const double run = std::min(reactive::free_run_on_arc(point, body, curvature, 0.3), 3.0);
    for (int cm = 0; cm <= 100 * run; cm += 3) {
      const Pose2 pose = arc(cm / 100.0, curvature * cm / 100);
      ASSERT_GT(body.distance_to(pose.inverse() * point[0].position), 0.15) << trial;
    }
  }
  const std::vector<SolidPoint> ahead{{.position = {3, 0}}};
  EXPECT_NEAR(reactive::free_run_on_arc(ahead, body, 0, 0.3), 3 - 0.85 - 0.3, 1e-9);
}

}  // namespace
}  // namespace retrace::testing
