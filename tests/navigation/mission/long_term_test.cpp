#include "retrace/core/random.hpp"
#include "retrace/map/upkeep.hpp"
#include "support/consistency.hpp"
#include "support/yards.hpp"

namespace retrace::testing {
namespace {

sim::Scenario lane() {
  sim::Scenario scenario{.route = sim::route_of_moves({{18, 0.5}}), .time_limit = 40};
  furnish(scenario, 30);
  scenario.goals = {{repeat_to({})}};
  return scenario;
}

TEST(LongTerm, ExperiencesCarryARobotThroughAWhollyChangedSiteInBoundedSpace) {
  sim::Scenario scenario = lane();
  MemoryMap remembering = network_of(scenario);
  MemoryMap forgetful = remembering;
  sim::Scenario future = lane();
  furnish(future, 30, 2);
  scenario.settings.network.experiences = 2;
  scenario.settings.network.remember = true;
  for (std::size_t i = 0; i < 30; ++i) {
    scenario.world[i] = future.world[i];
    if (i % 3 < 2) continue;
    ++scenario.settings.seed;
    const sim::Result result = sim::run_mission(scenario, remembering);
    ASSERT_TRUE(arrived(result)) << i;
    EXPECT_LT(result.greatest_deviation, 0.08) << i;
  }
  const std::size_t vertices = remembering.graph().vertices().size();
  EXPECT_LE(remembering.graph().experiences().size(), 2 * vertices);
  scenario.settings.network.remember = false;
  scenario.time_limit = 3;
  EXPECT_EQ(sim::run_mission(scenario, forgetful).distance, 0);

  EXPECT_GT(map::prune_experiences(remembering, 1), 0U);
  EXPECT_LE(remembering.graph().experiences().size(), vertices);
  scenario.time_limit = 40;
  EXPECT_TRUE(arrived(sim::run_mission(scenario, remembering)));
}

TEST(LongTerm, ARobotThatLosesTheMapBacksAlongItsTrackUntilItHasItAgain) {
  sim::Scenario scenario = lane();
  scenario.route = sim::route_of_moves({{30}});
  scenario.laser.range = 7;
  furnish(scenario, 60);
  MemoryMap map = network_of(scenario);
  sim::Scenario other = scenario;
  furnish(other, 60, 2);
  const auto is_far = [](const sim::Body& body) { return body.shape.bounds().centre.x > 11; };
  std::erase_if(scenario.world, is_far);
  std::copy_if(other.world.begin(), other.world.end(), std::back_inserter(scenario.world), is_far);
  scenario.time_limit = 80;

  std::string story;
  const sim::Result result = sim::run_mission(scenario, map, [&](const sim::Step& step) {
    char letter = step.command.state == DriveState::lost ? 'L' : 0;
    if (step.command.speed < -0.1) letter = 'B';
    if (step.command.speed > 0.3) letter = 'F';
    if (letter != 0 && !story.ends_with(letter)) story += letter;
  });
  EXPECT_NE(story.find("LBF"), std::string::npos) << story;
  EXPECT_TRUE(story.ends_with('L') && std::count(story.begin(), story.end(), 'B') <= 3) << story;
  EXPECT_EQ(result.outcome, sim::Outcome::timed_out);
  EXPECT_LT(result.greatest_deviation, 0.1);
}

TEST(LongTerm, AHintToALostRobotStartsASearchAndNoBackingUp) {
  sim::Scenario scenario = lane();
  MemoryMap map = network_of(scenario);
  sim::Scenario elsewhere = lane();
  furnish(elsewhere, 30, 2);
  Navigator navigator(make_mission(map, scenario.robot, {}, {repeat_to({})}), scenario.robot, {});
  sim::Simulator here(scenario, sim::Phase::drive);
  sim::Simulator there(elsewhere, sim::Phase::drive);
  Command command;
  for (int step = 0; step < 200; ++step) {
    Observation observation = here.observe();
    const Observation other = there.observe();
    if (step > 30) observation.scan = other.scan;
    if (step == 70) observation.goals = {{.kind = GoalKind::here, .targets = {{"start"}}}};
    command = navigator.step(observation);
    here.advance(command);
    there.advance(command);
    EXPECT_TRUE(step < 70 || command.speed == 0) << step;
  }
  EXPECT_EQ(command.state, DriveState::localizing);
}

TEST(LongTerm, DoubtStopsTheRobotBeforeItCouldLeaveANarrowCorridor) {
  sim::Scenario scenario = lane();
  MemoryMap map = network_of(scenario);
  scenario.settings.corridor = 0.25;
  scenario.settings.lidar.blind_distance = scenario.settings.safety.blind_distance = 100;
  scenario.odometry.yaw_drift = 0.02;
  // All but the start of the site is gone, and that soon falls out of range.
  std::erase_if(scenario.world,
                [](const sim::Body& body) { return body.shape.bounds().centre.x > 3; });
  scenario.laser.range = 7;
  const sim::Result result = sim::run_mission(scenario, map);
  EXPECT_TRUE(result.reason.ends_with("may be outside the corridor")) << result.reason;
  EXPECT_LT(result.greatest_deviation, 0.25);
}

TEST(LongTerm, TheStatedUncertaintyCoversTheTrueErrorWithoutDwarfingIt) {
  Consistency consistency;
  for (std::uint64_t seed = 1; seed <= 3; ++seed) consistency.add_drive(seed);
  for (const ErrorTally* tally : {&consistency.localized, &consistency.blind}) {
    EXPECT_GT(tally->share_within(3), 0.97);
    EXPECT_GT(tally->rms_ratio(), 0.4);
  }
}

}  // namespace
}  // namespace retrace::testing
