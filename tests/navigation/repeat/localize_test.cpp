#include "retrace/navigation/localize.hpp"

#include "navigation/repeat/sites.hpp"
#include "retrace/core/checked.hpp"

namespace retrace::testing {
namespace {

struct Claim {
  Pose2 truth;
  Estimate estimate;
  std::string reason;

  bool is_placed() const { return estimate.T_map_robot.has_value(); }
  /// The teach must have begun at the world's origin.
  double error() const {
    return distance(checked(estimate.T_map_robot).planar().position, truth.position);
  }
};

std::vector<Claim> localize(const sim::Scenario& scenario, const Map& map) {
  Navigator navigator(make_localize(map, scenario.robot, scenario.settings), scenario.robot,
                      scenario.settings);
  std::vector<Claim> claims;
  carry(scenario, [&](const Observation& observation, const sim::Truth& truth) {
    const Command command = navigator.step(observation);
    claims.push_back({truth.pose, navigator.status().estimate, command.reason});
  });
  return claims;
}

double share_placed(const std::vector<Claim>& claims) {
  const auto placed = std::count_if(claims.begin(), claims.end(), std::mem_fn(&Claim::is_placed));
  return static_cast<double>(placed) / static_cast<double>(claims.size());
}

double worst_error(const std::vector<Claim>& claims) {
  double worst = 0;
  for (const Claim& claim : claims) worst = std::max(worst, claim.is_placed() ? claim.error() : 0);
  return worst;
}

class Localizing : public WithEitherScanner {};
INSTANTIATE_TEST_SUITE_P(Each, Localizing, both_scanners());

TEST_P(Localizing, NeedsNoHintInEitherDirectionAndStatesItsError) {
  sim::Scenario scenario = yard(GetParam(), {{.length = 14}});
  const MemoryMap map = taught(scenario);
  scenario.obstacles = {{sim::box({{8, -1.5}}, {2, 1})}};
  for (const Pose2& start : {Pose2{{6, 0.8}, -0.1}, Pose2{{12, 0.5}, kPi}}) {
    scenario.route = sim::route_of_moves({{.length = 6}}, start);
    const std::vector<Claim> claims = localize(scenario, map);
    ASSERT_GT(share_placed(claims), 0.95);
    EXPECT_LT(worst_error(claims), 0.04);
    EXPECT_LT(claims.back().error(), 3 * claims.back().estimate.position_sigma);
  }
}

TEST_P(Localizing, AnotherSiteGivesNoFix) {
  const MemoryMap map = taught(yard(GetParam(), {{.length = 10}}));
  for (const std::uint64_t layout : {2, 3, 4}) {
    const std::vector<Claim> claims = localize(yard(GetParam(), {{.length = 0.05}}, layout), map);
    EXPECT_EQ(share_placed(claims), 0);
    EXPECT_EQ(claims.back().reason, "nowhere on the map looks like this place");
  }
}

TEST_P(Localizing, WaitsInAnAisleOfLikeBaysUntilItsEndIsInSight) {
  sim::Scenario scenario = yard(GetParam(), {{.length = 24}});
  scenario.laser.range = 7;
  if (scenario.spinning_lidar) scenario.spinning_lidar->range = 7;
  scenario.world = {{sim::box({{26, 0.5}, 0.4}, {1, 2})}, {sim::box({{23, -1.2}}, {1.5, 0.6})}};
  for (int bay = -2; bay < 9; ++bay) {
    scenario.world.push_back({sim::box({{4.0 * bay, 2.5}}, {2, 1})});
    scenario.world.push_back({sim::box({{4.0 * bay + 1, -3}}, {1, 2})});
  }
  const MemoryMap map = taught(scenario);
  scenario.route = sim::route_of_moves({{.length = 9}}, {{14, 0}});
  scenario.robot.limits = {.speed = 2.5, .accel = 3};
  const std::vector<Claim> claims = localize(scenario, map);
  EXPECT_FALSE(claims[2].is_placed());
  EXPECT_NE(claims[2].reason.find("places on the map look like this one: at vertex"),
            std::string::npos)
      << claims[2].reason;
  EXPECT_TRUE(claims.back().is_placed()) << claims.back().reason;
  EXPECT_LT(worst_error(claims), 0.15);
}

TEST_P(Localizing, IsLostWhileBlindAndFindsItselfAfterwards) {
  sim::Scenario scenario = yard(GetParam(), {{.length = 12, .turn = 0.5}});
  const MemoryMap map = taught(scenario);
  scenario.faults = {{.kind = sim::Fault::Kind::blind_lidar, .at = 2, .duration = 4},
                     {.kind = sim::Fault::Kind::odometry_slip, .at = 4, .duration = 2, .size = 0}};
  const std::vector<Claim> claims = localize(scenario, map);
  EXPECT_EQ(claims[25].estimate.state, Localization::dead_reckoning);
  EXPECT_GT(claims[30].estimate.position_sigma, claims[25].estimate.position_sigma);
  EXPECT_EQ(claims[50].estimate.state, Localization::lost);
  EXPECT_EQ(claims[65].estimate.state, Localization::localized);
  EXPECT_LT(worst_error(claims), 0.1);
}

TEST_P(Localizing, ARobotThatIsCarriedOffDoesNotKeepItsOldPlace) {
  sim::Scenario scenario = yard(GetParam(), {{.length = 14}});
  const MemoryMap map = taught(scenario);
  Navigator navigator(make_localize(map, scenario.robot, {}), scenario.robot, {});
  sim::Simulator simulator(scenario, sim::Phase::drive);
  for (int i = 0; i < 20; ++i) {
    simulator.carry_to(i < 10 ? Pose2{} : Pose2{{10, 0.5}, 1});
    Observation observation = simulator.observe();
    observation.odom = Pose2{};
    observation.velocity.reset();
    navigator.step(observation);
    const Claim claim{simulator.truth().pose, navigator.status().estimate};
    if (claim.estimate.state != Localization::localized) continue;
    EXPECT_LT(claim.error(), 0.1) << i;
  }
  EXPECT_EQ(navigator.status().estimate.state, Localization::localized);
}

}  // namespace
}  // namespace retrace::testing
