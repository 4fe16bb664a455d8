#include "retrace/lidar/odometry/odometry.hpp"

#include "navigation/repeat/sites.hpp"

namespace retrace::testing {
namespace {

using Fault = sim::Fault;

sim::Scenario bend(Scanner scanner) {
  return yard(scanner, {{.length = 3}, {.length = 3, .turn = 1.5}, {.length = 2}});
}

/// The greatest distance between odometry and the truth, after `spoil` has had each observation.
template <typename Spoil>
double worst_drift(const sim::Scenario& scenario, const Spoil& spoil) {
  lidar::LidarOdometry odometry(scenario.spinning_lidar ? Sensor::lidar : Sensor::laser,
                                scenario.robot, {});
  std::optional<Pose3> pose;
  double worst = 0;
  double t = 0;
  carry(scenario, [&](Observation observation, const sim::Truth& truth) {
    spoil(observation);
    t = std::max(t, observation.t);
    const Pose3 motion = odometry.step(observation, t).motion.mean;
    pose = pose ? *pose * motion : truth.T_world_robot;
    worst = std::max(worst, length_of(truth.T_world_robot.inverse() * *pose));
  });
  return worst;
}

double worst_drift(const sim::Scenario& scenario) {
  return worst_drift(scenario, [](Observation&) {});
}

class Odometry : public WithEitherScanner {};
INSTANTIATE_TEST_SUITE_P(Each, Odometry, both_scanners());

TEST_P(Odometry, NeedsNoWheels) {
  sim::Scenario scenario = bend(GetParam());
  scenario.odometry.wheels = false;
  EXPECT_LT(worst_drift(scenario), 0.04);
}

TEST_P(Odometry, OverrulesWheelsThatJumpSpinOrLock) {
  for (const Fault& fault : {Fault{.kind = Fault::Kind::odometry_jump, .at = 2, .size = 0.15},
                             Fault{.kind = Fault::Kind::odometry_jump, .at = 4, .size = 3},
                             Fault{.kind = Fault::Kind::odometry_slip, .at = 3, .size = 3},
                             Fault{.kind = Fault::Kind::odometry_slip, .at = 3, .size = 0}}) {
    sim::Scenario scenario = bend(GetParam());
    scenario.faults = {fault};
    EXPECT_LT(worst_drift(scenario), 0.05) << "at " << fault.at << " s, size " << fault.size;
  }
}

TEST_P(Odometry, BridgesASilentOrBlindSensorAndStampsOutOfOrder) {
  sim::Scenario scenario = bend(GetParam());
  scenario.faults = {{.kind = Fault::Kind::silent_lidar, .at = 1.5},
                     {.kind = Fault::Kind::blind_lidar, .at = 4}};
  int count = 0;
  const auto disorder = [&](Observation& observation) {
    if (++count % 9 == 0) observation.t -= 0.9;
  };
  EXPECT_LT(worst_drift(scenario, disorder), 0.08);
}

TEST_P(Odometry, GivesTheRobotsMotionHoweverTheSensorIsMounted) {
  sim::Scenario scenario = bend(GetParam());
  scenario.odometry.gyro = true;
  scenario.robot.T_robot_sensor =
      Pose3::from_euler({-0.4, 0.2, 0.9}, {kPi, scenario.spinning_lidar ? 0.15 : 0, 2.5});
  EXPECT_LT(worst_drift(scenario), 0.04);
}

TEST_P(Odometry, LeavesACorridorToTheWheelsAndSaysSo) {
  sim::Scenario scenario = yard(GetParam(), {{.length = 6}});
  scenario.world = {{sim::wall({{-60, 1.5}, {60, 1.5}})}, {sim::wall({{-60, -1.2}, {60, -1.2}})}};
  lidar::LidarOdometry odometry(scenario.spinning_lidar ? Sensor::lidar : Sensor::laser,
                                scenario.robot, {});
  UncertainPose pose;
  int steps = 0;
  int weak = 0;
  carry(scenario, [&](const Observation& observation, const sim::Truth&) {
    const lidar::OdometryStep step = odometry.step(observation, observation.t);
    if (steps++ == 0) return;
    pose = pose * step.motion;
    weak += static_cast<int>(step.weak_directions > 0);
  });
  EXPECT_GT(weak, 0.9 * steps);
  EXPECT_NEAR(pose.mean.position.x, 6 * (1 + scenario.odometry.scale_error), 0.1);
  EXPECT_NEAR(pose.mean.position.y, 0, 0.02);
  EXPECT_GT(pose.position_sigma(), 0.2);
}

using Odometry3d = WithLidar;

TEST_F(Odometry3d, FollowsHillsAndGainsFromPointTimes) {
  sim::Scenario scenario = bend(Scanner::lidar);
  scenario.robot.limits = {.speed = 3, .accel = 3, .turn_rate = 2};
  scenario.terrain = {.hills = {{.centre = {{5, 2}}, .radii = {4, 4}, .height = 0.8}},
                      .roughness = 0.02};
  const double deskewed = worst_drift(scenario);
  EXPECT_LT(deskewed, 0.06);
  EXPECT_GT(worst_drift(scenario, [](Observation& seen) { seen.cloud->times.clear(); }),
            2 * deskewed);
}

}  // namespace
}  // namespace retrace::testing
