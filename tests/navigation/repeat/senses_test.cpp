#include "navigation/repeat/sites.hpp"
#include "retrace/core/checked.hpp"
#include "support/arrival.hpp"
#include "support/tracks.hpp"

namespace retrace::testing {
namespace {

using Kind = sim::Fault::Kind;

/// The beams of a common 16-ring lidar, or of a dense one.
sim::Scenario field(double length, bool is_sparse) {
  sim::Scenario scenario = yard(Scanner::lidar, {{.length = length}});
  scenario.spinning_lidar =
      is_sparse ? sim::SpinningLidarModel{.rings = 16,
                                          .columns = 900,
                                          .lowest = -0.26,
                                          .highest = 0.26,
                                          .range = 25}
                : sim::SpinningLidarModel{.rings = 48, .columns = 400, .highest = 0.2, .range = 25};
  scenario.terrain.roughness = 0.02;
  scenario.actuators.delay = 0.15;
  return scenario;
}

double farthest_x(const sim::Result& result) {
  double farthest = 0;
  for (const sim::Sample& sample : result.samples)
    farthest = std::max(farthest, sample.pose.position.x);
  return farthest;
}

class Ground3d : public ::testing::TestWithParam<bool> {
  void SetUp() override {
    if (!sim::RayCaster::is_available()) GTEST_SKIP() << "built without Embree";
  }
};
INSTANTIATE_TEST_SUITE_P(SparseOrNot, Ground3d, ::testing::Bool());

TEST_P(Ground3d, ItStopsBeforeATrenchAndALowBeamButCrossesABroadRise) {
  const sim::Scenario plain = field(11, GetParam());
  const MemoryMap map = taught(plain);
  sim::Scenario scenario = plain;
  scenario.time_limit = 12;
  scenario.terrain.earthworks = {
      {.centre = {{7.25, 0}}, .radii = {0.25, 9}, .height = -0.5, .sharpness = 8}};
  const sim::Result trench = sim::repeat(scenario, map);
  EXPECT_NEAR(farthest_x(trench), 5.2, 1) << "its bumper is at the edge at 6.5";
  EXPECT_EQ(trench.reason, "the way is blocked");

  scenario.terrain = plain.terrain;
  for (int y = -10; y <= 10; ++y)
    scenario.obstacles.push_back({.shape = sim::box({{7.1, 0.4 * y}}, {0.2, 0.4}), .height = 0.08});
  const sim::Result beam = sim::repeat(scenario, map);
  EXPECT_EQ(beam.outcome, sim::Outcome::timed_out);
  EXPECT_GT(beam.least_clearance, 0.15);

  scenario = plain;
  scenario.terrain.earthworks = {{.centre = {{7, 0}}, .radii = {1.2, 3}, .height = 0.1}};
  const sim::Result rise = sim::repeat(scenario, map);
  EXPECT_TRUE(arrived(rise));
  EXPECT_EQ(rise.stops, 0U);
  EXPECT_LT(rise.greatest_deviation, 0.05);
}

TEST_P(Ground3d, ItSteersRoundALowBlock) {
  sim::Scenario scenario = field(12, GetParam());
  scenario.obstacles = {{.shape = sim::box({{7, 0.2}}, {0.3, 0.3}), .height = 0.08}};
  const sim::Result result = sim::repeat(scenario, taught(scenario));
  EXPECT_TRUE(arrived(result));
  EXPECT_GT(result.least_clearance, 0.15);
}

TEST_P(Ground3d, SnowInTeachAndRepeatCostsNoPaceAndHidesNoPole) {
  sim::Scenario scenario = field(14, GetParam());
  scenario.obstacles = {{sim::disc({8, 0.05}, 0.02)}};
  const double dry = sim::repeat(scenario, taught(scenario)).time;
  scenario.time_limit = 1.1 * dry;
  scenario.teach_faults =
      scenario.faults = {{.kind = Kind::speckle, .duration = sim::kNever, .size = 0.01}};
  scenario.faults.push_back({.kind = Kind::speckle,
                             .at = 3,
                             .duration = sim::kNever,
                             .size = 0.05,
                             .bearing = -0.3,
                             .width = 0.5});
  scenario.faults.push_back(
      {.kind = Kind::seam, .duration = sim::kNever, .size = 3, .bearing = kPi / 4});
  const sim::Result result = sim::repeat(scenario, taught(scenario), [](const sim::Step& step) {
    for (const Mover& mover : step.status.guidance.value_or(Guidance{}).movers) {
      ADD_FAILURE() << "a mover " << mover.disc.centre.x - step.sample.pose.position.x << ", "
                    << mover.disc.centre.y << " at " << step.sample.t;
    }
  });
  EXPECT_TRUE(arrived(result));
  EXPECT_EQ(result.stops, 0U);
  EXPECT_GT(result.least_clearance, 0.25);
}

class Sensing : public WithEitherScanner {};
INSTANTIATE_TEST_SUITE_P(Each, Sensing, both_scanners());

TEST_P(Sensing, AFrozenOrHalfCoveredSensorStopsARepeatUntilItIsBack) {
  sim::Scenario scenario = yard(GetParam(), {{.length = 10}});
  scenario.faults = {{.kind = Kind::frozen_lidar, .at = 2, .duration = 2},
                     {.kind = Kind::covered_lidar, .at = 6, .duration = 2, .width = 1}};
  const sim::Result result = sim::repeat(scenario, taught(scenario), [](const sim::Step& step) {
    const double t = step.sample.t;
    if (!(t > 2.55 && t < 3.95) && !(t > 6.45 && t < 7.95)) return;
    EXPECT_EQ(step.command.speed, 0) << t;
    EXPECT_TRUE(step.command.reason.starts_with("lidar")) << t << step.command.reason;
  });
  EXPECT_TRUE(arrived(result));
}

TEST_P(Sensing, ACarriedRobotDoesNotDriveOnByTheWallsThatStillFit) {
  sim::Scenario scenario = yard(GetParam(), {{.length = 16}});
  scenario.world.push_back({sim::wall({{-3, -30}, {-3, 30}})});
  scenario.world.push_back({sim::wall({{19, -30}, {19, 30}})});
  scenario.faults = {{.kind = Kind::carried, .at = 4, .size = 9}};
  scenario.time_limit = 14;
  const sim::Result result = sim::repeat(scenario, taught(scenario));
  EXPECT_LT(farthest_x(result) - result.samples.at(40).pose.position.x, 0.6);
  EXPECT_NE(result.reason, "");
}

using Fusion = WithLidar;

TEST_F(Fusion, ALidarThatLooksOverACrestIsNotTakenForCovered) {
  sim::Scenario scenario = yard(Scanner::lidar, {{.length = 16}});
  scenario.spinning_lidar = {
      .rings = 16, .columns = 360, .lowest = -0.13, .highest = 0.5, .range = 25};
  scenario.robot.T_robot_sensor.position.z = 0.6;
  scenario.terrain.hills = {{.centre = {{9, 0}}, .radii = {3.5, 12}, .height = 0.7}};
  scenario.world.clear();
  for (int x = 0; x < 18; x += 2)
    scenario.world.push_back({sim::box({{1.0 * x, x % 4 == 0 ? 4 + 0.1 * x : -5}}, {1, 1})});
  EXPECT_TRUE(arrived(sim::repeat(scenario, taught(scenario), [](const sim::Step& step) {
    EXPECT_EQ(step.status.health.front().health, Health::good) << step.status.health.front().reason;
    EXPECT_EQ(step.command.reason.find("does not see"), std::string::npos);
  })));
}

TEST_F(Fusion, LasersThatShareAPlaneLocalizeTogether) {
  sim::Scenario scenario{.route = sim::route_of_moves({{7}}),
                         .laser = {.beams = 360, .field_of_view = kPi}};
  // All that there is to see lies behind the start.
  scenario.world = sim::scatter({.count = 14, .boxes = true, .size = {0.5, 1.5}, .gap = {1, 4}},
                                sim::route_of_moves({{2}}, {{-8, 0}}));
  scenario.world.push_back({sim::box({{1.5, 2}}, {0.6, 0.6})});
  scenario.time_limit = 15;
  EXPECT_FALSE(arrived(sim::repeat(scenario, taught(scenario))));
  scenario.robot.sensors = {
      {.name = "rear", .T_robot_sensor = Pose3::from_euler({-0.5, 0, 0.3}, {0, 0, kPi})}};
  const sim::Result result = sim::repeat(scenario, taught(scenario));
  EXPECT_TRUE(arrived(result));
  EXPECT_LT(result.end_error, 0.06);
}

TEST_F(Fusion, ARearLaserThatKeepsTheMapDoesNotHideThatTheFrontOneReadsNoEcho) {
  sim::Scenario scenario = yard(Scanner::laser, {{.length = 14}});
  scenario.laser.field_of_view = kPi;
  scenario.robot.sensors = {{.name = "rear",
                             .T_robot_sensor = Pose3::from_euler({-0.5, 0, 0.3}, {0, 0, kPi}),
                             .rate = 6}};
  scenario.faults = {{.kind = Kind::blind_lidar, .at = 3, .duration = sim::kNever}};
  scenario.time_limit = 14;
  const sim::Result result = sim::repeat(scenario, taught(scenario));
  EXPECT_LT(farthest_x(result) - result.samples.at(30).pose.position.x, 2);
  EXPECT_TRUE(result.reason.starts_with("lidar has failed")) << result.reason;
}

TEST_F(Fusion, ALowLaserAndADepthCameraSeeWhatTheLidarCannotAndLeaveATaughtDoorOpen) {
  sim::Scenario scenario = yard(Scanner::lidar, {{.length = 14}});
  for (const double side : {-1, 1}) scenario.world.push_back({sim::box({{3, side}}, {0.2, 1})});
  // It comes once the lidar's lowest beam has passed its place.
  scenario.robot.T_robot_sensor.position.z = 1.6;
  checked(scenario.spinning_lidar).lowest = -0.3;
  scenario.obstacles = {{.shape = sim::box({{9.5, 0}}, {0.4, 0.4}), .height = 0.25, .appears = 6}};
  const MemoryMap map = taught(scenario);
  EXPECT_EQ(sim::repeat(scenario, map).outcome, sim::Outcome::collided);
  const sim::SensorModel laser{.name = "low", .laser = {.field_of_view = kPi}};
  const sim::SensorModel depth{.name = "depth",
                               .spinning_lidar = {{.rings = 40,
                                                   .columns = 60,
                                                   .lowest = -0.8,
                                                   .highest = 0.1,
                                                   .range = 4,
                                                   .noise = 0.01,
                                                   .field_of_view = 1.5}}};
  for (const sim::SensorModel& model : {laser, depth}) {
    scenario.robot.sensors = {
        {.name = model.name,
         .T_robot_sensor = {.position = {0.5, 0, model.spinning_lidar ? 0.5 : 0.1}}}};
    scenario.sensors = {model};
    const sim::Result result = sim::repeat(scenario, map);
    EXPECT_TRUE(arrived(result)) << model.name;
    EXPECT_GT(result.encounters.at(0).clearance, 0.2) << model.name;
  }
}

using CameraSenses = WithCamera;

TEST_F(CameraSenses, FrozenImagesAndMudStopItAndALidarGuardsWhereItCannotSee) {
  sim::Scenario scenario = track({{7}});
  scenario.robot.sensors = {{.name = "lidar", .T_robot_sensor = {.position = {0.3, 0, 0.08}}}};
  const MemoryMap map = taught(scenario);
  scenario.faults = {{.kind = Kind::frozen_lidar, .at = 1, .duration = 2},
                     {.kind = Kind::covered_lidar, .at = 4, .duration = 2, .width = 0.4}};
  scenario.obstacles = {{.shape = sim::box({{5.5, 0}}, {0.1, 0.6}), .height = 0.1}};
  scenario.time_limit = 14;
  const sim::Result result = sim::repeat(scenario, map, [](const sim::Step& step) {
    const double t = step.sample.t;
    if (!(t > 1.75 && t < 2.95) && !(t > 4.55 && t < 5.95)) return;
    EXPECT_TRUE(step.command.reason.starts_with("camera")) << t << step.command.reason;
  });
  EXPECT_EQ(result.reason, "the way is blocked");
  EXPECT_NEAR(result.least_clearance, 1.1, 0.8);
}

}  // namespace

}  // namespace retrace::testing
