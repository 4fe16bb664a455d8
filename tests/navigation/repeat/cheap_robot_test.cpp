#include "navigation/repeat/sites.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/lidar/odometry/odometry.hpp"
#include "retrace/map/grades.hpp"
#include "retrace/navigation/teach.hpp"
#include "support/arrival.hpp"

namespace retrace::testing {
namespace {

sim::Scenario slalom() {
  sim::Scenario scenario =
      yard(Scanner::laser, {{2}, {2, 1.5}, {1}, {3, -2.2}, {1}, {3, 2.2}, {2, -1.5}, {2}});
  scenario.laser.range = 10;
  return scenario;
}

map::TeachGrade grade_of(const sim::Scenario& scenario) {
  return checked(map::grade_of(taught(scenario).graph(), 0));
}

TEST(CheapLaser, ItsOffsetAndItsSweepAreLearnedInEitherDirection) {
  for (const double sweep : {0.1, -0.1}) {
    sim::Scenario scenario = slalom();
    scenario.laser.sweep_time = sweep;
    scenario.laser.stamp_offset = 0.15;
    scenario.laser.stamp_jitter = 0.02;
    const SensorCalibration found = taught(scenario).graph().calibrations().at(0);
    EXPECT_NEAR(found.scan_offset.value, -0.21, 0.04) << sweep;
    EXPECT_NEAR(found.sweep_time.value, sweep, 0.04);
    scenario.laser.states_sweep_time = true;
    EXPECT_NEAR(taught(scenario).graph().calibrations().at(0).sweep_time.value, sweep, 0.001);
  }
}

TEST(CheapLaser, ASoundOneIsFoundToHaveNeither) {
  const SensorCalibration found = taught(slalom()).graph().calibrations().at(0);
  EXPECT_EQ(found.scan_offset.value, 0);
  EXPECT_NEAR(found.sweep_time.value, 0, 0.02);
}

TEST(CheapLaser, ARepeatWithAllItsFlawsKeepsToTheWayAndPassesAPost) {
  sim::Scenario scenario = slalom();
  scenario.laser.sweep_time = -0.1;
  scenario.laser.stamp_offset = 0.1;
  scenario.laser.stamp_jitter = 0.03;
  scenario.laser.dropout = 0.1;
  const MemoryMap map = taught(scenario);
  const sim::Result clear = sim::repeat(scenario, map);
  EXPECT_TRUE(arrived(clear));
  EXPECT_LT(clear.greatest_deviation, 0.12);
  scenario.obstacles = {{sim::disc(sim::pose_along(scenario.route, 8.5).position, 0.06)}};
  const sim::Result blocked = sim::repeat(scenario, map);
  EXPECT_TRUE(arrived(blocked));
  EXPECT_GT(blocked.least_clearance, 0.15);
}

TEST(TeachGrade, ASoundTeachIsGood) {
  const map::TeachGrade grade = grade_of(slalom());
  EXPECT_EQ(grade.verdict(), "good");
  EXPECT_NEAR(grade.blur, 0.015, 0.01);
  EXPECT_EQ(grade.distinctive, 1);
}

TEST(TeachGrade, ItNamesTheStretchOnWhichOdometryLostTrack) {
  sim::Scenario scenario = yard(Scanner::laser, {{16}});
  scenario.faults = {{.kind = sim::Fault::Kind::blind_lidar, .at = 7, .duration = 3}};
  MemoryMap map;
  Navigator navigator(make_teach(map, scenario.robot, {}), scenario.robot, {});
  carry(scenario,
        [&](const Observation& observation, const sim::Truth&) { navigator.step(observation); });
  navigator.finish();
  const map::TeachGrade grade = checked(map::grade_of(map.graph(), 0));
  EXPECT_EQ(grade.verdict(), "diverged");
  EXPECT_NEAR(grade.weak.at(0).from, 6.5, 2);
  EXPECT_NEAR(grade.weak.back().to, 10, 2.5);
}

TEST(TeachGrade, ABareCorridorIsFeaturelessAndNoisyRangesAreBlurred) {
  sim::Scenario bare = yard(Scanner::laser, {{8}});
  bare.world = {{sim::wall({{-60, 1.5}, {60, 1.5}})}, {sim::wall({{-60, -1.2}, {60, -1.2}})}};
  EXPECT_EQ(grade_of(bare).weak.at(0).weakness, map::Weakness::featureless);
  sim::Scenario noisy = slalom();
  noisy.laser.noise = 0.15;
  EXPECT_EQ(grade_of(noisy).weak.at(0).weakness, map::Weakness::blurred);
}

using WithImu = WithLidar;

TEST_F(WithImu, GravityIsFoundOnASlope) {
  sim::Scenario scenario = yard(Scanner::lidar, {{10}});
  scenario.terrain = {.hills = {{.centre = {{8, 4}}, .radii = {6, 5}, .height = 1.2}}};
  scenario.odometry.gyro = scenario.odometry.accel = true;
  lidar::LidarOdometry odometry(Sensor::lidar, scenario.robot, {});
  double worst = 0;
  double steepest = 0;
  carry(scenario, [&](const Observation& observation, const sim::Truth& truth) {
    const std::optional<Vec3> up = odometry.step(observation, observation.t).up;
    if (observation.t < 3) return;
    const Vec3 in_world = Pose3{.rotation = truth.T_world_robot.rotation} * checked(up);
    worst = std::max(worst, std::hypot(in_world.x, in_world.y));
    steepest = std::max(steepest, std::hypot(checked(up).x, checked(up).y));
  });
  EXPECT_GT(steepest, 0.1);
  EXPECT_LT(worst, 0.03);
}

using Seasons = WithLidar;

sim::Body sward(double height) {
  return {.shape = sim::box({{8, 0}}, {7, 7}), .form = sim::Form::grass, .height = height};
}

TEST_F(Seasons, GrassThatHasGrownIsDrivenThroughAndABoxInItIsNot) {
  sim::Scenario scenario = yard(Scanner::lidar, {{14}});
  scenario.spinning_lidar = {.rings = 32, .columns = 512, .highest = 0.15, .range = 25};
  scenario.world.push_back(sward(0.15));
  const MemoryMap map = taught(scenario);
  scenario.world.back() = sward(0.27);
  scenario.time_limit = 30;
  const sim::Result grown = sim::repeat(scenario, map);
  EXPECT_TRUE(arrived(grown));
  EXPECT_LT(grown.greatest_deviation, 0.1);

  scenario.obstacles = {{.shape = sim::box({{8, 0.1}}, {0.5, 0.5}), .height = 0.45}};
  const sim::Result boxed = sim::repeat(scenario, map);
  EXPECT_TRUE(arrived(boxed));
  EXPECT_GT(boxed.least_clearance, 0.15);
}

TEST_F(Seasons, ADriftOfSnowIsDrivenOverAndAPlatformAsHighIsNot) {
  sim::Scenario scenario = yard(Scanner::lidar, {{16}});
  const MemoryMap map = taught(scenario);
  scenario.time_limit = 25;
  sim::Scenario winter = scenario;
  winter.terrain.earthworks = {{.centre = {{9, 0}}, .radii = {5, 8}, .height = 0.2}};
  const sim::Result snowed = sim::repeat(winter, map);
  EXPECT_TRUE(arrived(snowed));
  EXPECT_LT(snowed.greatest_deviation, 0.1);

  scenario.obstacles = {{.shape = sim::box({{11, 0}}, {8, 12}), .height = 0.2}};
  const sim::Result stopped = sim::repeat(scenario, map);
  EXPECT_EQ(stopped.outcome, sim::Outcome::timed_out);
  EXPECT_GT(stopped.least_clearance, 0.15);
}

}  // namespace
}  // namespace retrace::testing
