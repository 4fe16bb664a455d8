#include "retrace/sim/simulator.hpp"

#include <gtest/gtest.h>

#include "retrace/core/checked.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/sim/drives/teach_script.hpp"
#include "retrace/sim/routes.hpp"

namespace retrace::sim {
namespace {

Scenario open_road() {
  return {.route = route_of_moves({{.length = 50}}),
          .world = {{wall({{-5, 2}, {60, 2}})}},
          .laser = {.beams = 8}};
}

std::vector<Observation> observations_of(const Scenario& scenario, int steps) {
  Simulator simulator(scenario, Phase::drive);
  std::vector<Observation> observations;
  for (int i = 0; i < steps; ++i) {
    observations.push_back(simulator.observe());
    simulator.advance({.speed = 1});
  }
  return observations;
}

TEST(Routes, MovesAreArcsReversalsAndTurnsOnTheSpot) {
  const std::vector<Waypoint> route =
      route_of_moves({{.length = kPi, .turn = kPi / 2}, {.length = -1}, {.turn = -kPi / 2}});
  EXPECT_NEAR(distance(route.back().pose.position, {2, 1}), 0, 1e-9);
  EXPECT_NEAR(route.back().pose.yaw, 0, 1e-9);
  EXPECT_NEAR(length_of(route), kPi + 1, 1e-3);
  EXPECT_NEAR(pose_along(route, kPi / 2).yaw, kPi / 4, 1e-3);
}

TEST(Routes, ASplinePassesItsPointsFacingTheWayItGoes) {
  const std::vector<Vec2> points{{0, 0}, {5, 1}, {7, 6}, {1, 8}};
  const std::vector<Waypoint> route = route_through(points);
  std::size_t passed = 1;
  for (std::size_t i = 1; i < route.size(); ++i) {
    const Pose2 step = between(route[i - 1].pose, route[i].pose);
    ASSERT_NEAR(angle_of(step.position), step.yaw / 2, 1e-3);
    if (distance(route[i].pose.position, points.at(passed)) < 1e-9) ++passed;
  }
  EXPECT_EQ(passed, points.size());
}

TEST(Vehicle, LagsAndKeepsToItsLimits) {
  Vehicle gentle(cart(), {.lag_factor = 2, .speed_gain = 0.9});
  for (int i = 0; i < 30; ++i) gentle.advance({.speed = 0.1}, 0.01);
  EXPECT_NEAR(gentle.velocity().speed, 0.09 * (1 - std::exp(-1)), 1e-9);

  Vehicle hasty(car(), {.speed_gain = 1});
  for (int i = 0; i < 20; ++i) hasty.advance({.speed = 9, .steer = 9}, 0.01);
  EXPECT_NEAR(hasty.velocity().speed, 0.2, 1e-9);
  for (int i = 0; i < 900; ++i) hasty.advance({.speed = 9, .steer = 9}, 0.01);
  EXPECT_NEAR(hasty.velocity().speed, 1.25, 1e-6);
  EXPECT_NEAR(hasty.velocity().turn_rate, 1.25 / car().least_turn_radius(), 1e-6);
}

TEST(Simulator, TheSeedAloneDecidesTheNoiseAndTheTruthStaysHidden) {
  Scenario scenario = open_road();
  const Observation first = observations_of(scenario, 9).back();
  EXPECT_FALSE(first.pose);
  EXPECT_EQ(formats::observation_json(first).str(),
            formats::observation_json(observations_of(scenario, 9).back()).str());
  ++scenario.settings.seed;
  EXPECT_NE(checked(first.scan).ranges, checked(observations_of(scenario, 9).back().scan).ranges);
}

TEST(Simulator, OdometryDriftsAsItsModelSays) {
  Scenario scenario = open_road();
  scenario.odometry = {.scale_error = 0.1, .yaw_drift = 0.002, .noise = 0};
  scenario.mode = Mode::follow;
  const std::vector<Observation> seen = observations_of(scenario, 200);
  const double driven = checked(seen.back().pose).position.x;
  const Pose2 measured = between(checked(seen.front().odom), checked(seen.back().odom));
  EXPECT_NEAR(norm(measured.position), 1.1 * driven, 0.01);
  EXPECT_NEAR(measured.yaw, 0.002 * driven, 1e-9);
}

TEST(Simulator, TheGyroTurnsWithItsMount) {
  Scenario scenario = open_road();
  scenario.odometry.gyro = true;
  scenario.robot.T_robot_sensor = Pose3::from_euler({0, 0, 0.3}, {kPi, 0, 0});
  Simulator simulator(scenario, Phase::drive);
  for (int i = 0; i < 80; ++i) {
    simulator.advance({.turn_rate = 1});
    const double rate = checked(simulator.observe().gyro).z;
    if (i < 20) continue;
    ASSERT_NEAR(rate, -0.97, 0.02);
  }
}

TEST(Simulator, AThinWallIsHitButGrassAndBranchesAreNot) {
  Scenario scenario = open_road();
  scenario.obstacles = {{.shape = box({{2, 0}}, {1, 1}), .form = Form::grass},
                        {.shape = box({{3, 0}}, {0.2, 3}), .base = 1.2},
                        {wall({{6, -1}, {6, 1}})}};
  Simulator simulator(scenario, Phase::drive);
  while (simulator.truth().clearance > 0 && simulator.truth().t < 9)
    simulator.advance({.speed = 1});
  EXPECT_NEAR(simulator.truth().pose.position.x, 5.55, 0.05);
}

TEST(Faults, EachSpoilsOnlyWhatAndWhenItSays) {
  Scenario scenario = open_road();
  const std::vector<Observation> healthy = observations_of(scenario, 70);
  using enum Fault::Kind;
  scenario.faults = {{.kind = silent_lidar, .at = 1, .duration = 0.5},
                     {.kind = blind_lidar, .at = 2, .duration = 0.5},
                     {.kind = odometry_jump, .at = 3, .size = 2},
                     {.kind = odometry_slip, .at = 4, .duration = 0.5, .size = 3},
                     {.kind = late_message, .at = 5, .duration = 0.05, .size = 0.3},
                     {.kind = clock_jump, .at = 6, .size = -100}};
  const std::vector<Observation> spoilt = observations_of(scenario, 70);
  const auto step = [](const std::vector<Observation>& seen, std::size_t i) {
    return between(*seen[i - 1].odom, *seen[i].odom).position;
  };
  EXPECT_TRUE(spoilt[9].scan && !spoilt[10].scan && !spoilt[14].scan && spoilt[15].scan);
  EXPECT_TRUE(std::isinf(checked(spoilt[20].scan).ranges[6]));
  EXPECT_EQ(checked(spoilt[25].scan).ranges, checked(healthy[25].scan).ranges);
  EXPECT_NEAR(step(spoilt, 30).y - step(healthy, 30).y, 2, 1e-9);
  EXPECT_NEAR(step(spoilt, 31).y, step(healthy, 31).y, 1e-9);
  EXPECT_NEAR(step(spoilt, 42).x, 3 * step(healthy, 42).x, 1e-9);
  EXPECT_EQ(formats::observation_json(spoilt[50]).str(),
            formats::observation_json(spoilt[47]).str());
  EXPECT_DOUBLE_EQ(spoilt[51].t, 5.1);
  EXPECT_DOUBLE_EQ(spoilt[65].t, 6.5 - 100);
}

TEST(TeachScript, KeepsToTheLimitsAndRestsAtEachCusp) {
  const Scenario scenario{.route = route_of_moves({{.length = 6}, {.length = -2}, {.turn = 2}})};
  const std::vector<Pose2> script = teach_script(scenario);
  const Limits& limits = scenario.robot.limits;
  double speed = 0;
  double farthest = 0;
  for (std::size_t i = 1; i < script.size(); ++i) {
    const Pose2 step = between(script[i - 1], script[i]);
    const double next = step.position.x / scenario.period;
    ASSERT_LE(next, limits.speed + 1e-9);
    ASSERT_GE(next, -limits.reverse_speed - 1e-9);
    ASSERT_LE(std::abs(step.yaw) / scenario.period, limits.turn_rate);
    ASSERT_LE(std::abs(next - speed) / scenario.period, 1.5 * limits.accel);
    speed = next;
    farthest = std::max(farthest, script[i].position.x);
  }
  EXPECT_DOUBLE_EQ(farthest, 6);
  EXPECT_EQ(script.back(), scenario.route.back().pose);
}

}  // namespace
}  // namespace retrace::sim
