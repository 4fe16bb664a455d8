#include "retrace/store/map_file.hpp"
#include "support/scratch.hpp"
#include "support/tracks.hpp"

namespace retrace::testing {
namespace {

using StereoRepeat = WithCamera;

TEST_F(StereoRepeat, FollowsABendFromAFileWithNoWheelsAndTheSameBitsTwice) {
  sim::Scenario scenario = track({{2}, {3, 0.9}});
  scenario.odometry.wheels = false;
  scenario.start_offset = {{0, 0.08}, 0.05};
  const Scratch folder;
  sim::teach(scenario, *create_map(folder / "map"));
  const std::unique_ptr<const Map> map = open_map(folder / "map");
  const sim::Result result = sim::repeat(scenario, *map);
  EXPECT_EQ(result.outcome, sim::Outcome::arrived) << result.reason;
  EXPECT_LT(result.end_error, 0.06);
  EXPECT_EQ(result.stops, 0U);
  EXPECT_EQ(sim::repeat(scenario, *map).distance, result.distance);
}

TEST_F(StereoRepeat, StopsForABoxUntilItGoesOrSteersRoundWhereAllowed) {
  sim::Scenario scenario = track({{8}});
  MemoryMap map;
  sim::teach(scenario, map);
  scenario.obstacles = {
      {.shape = sim::box({{4.5, 0.25}}, {0.3, 0.3}), .height = 0.4, .vanishes = 8}};
  const sim::Result waited = sim::repeat(scenario, map);
  EXPECT_EQ(waited.outcome, sim::Outcome::arrived) << waited.reason;
  EXPECT_GT(waited.time, 11);
  EXPECT_LT(waited.greatest_deviation, 0.1);
  EXPECT_GT(waited.least_clearance, 0.25);

  scenario.obstacles[0].vanishes = sim::kNever;
  scenario.settings.vision.corridor = 0.9;
  scenario.time_limit = 25;
  const sim::Result steered = sim::repeat(scenario, map);
  EXPECT_EQ(steered.outcome, sim::Outcome::arrived) << steered.reason;
  EXPECT_GT(steered.least_clearance, 0.2);
}

TEST_F(StereoRepeat, ExperiencesBridgeFromDayToNight) {
  sim::Scenario scenario = track({{1.5}});
  scenario.goals = {{Goal{}}};
  scenario.time_limit = 6;
  scenario.settings.vision.lasting_features = 0;  // They would need no bridge
  MemoryMap map;
  sim::teach(scenario, map);
  scenario.hour = 23;
  EXPECT_EQ(sim::run_mission(scenario, map).distance, 0);
  scenario.settings.network.remember = true;
  for (const double hour : {15.0, 17.0, 18.0, 18.6, 19.0, 19.2, 19.4, 23.0}) {
    scenario.hour = hour;
    const sim::Result result = sim::run_mission(scenario, map);
    ASSERT_EQ(result.outcome, sim::Outcome::arrived) << hour << ": " << result.reason;
    EXPECT_LT(result.greatest_deviation, 0.05) << hour;
  }
}

TEST_F(StereoRepeat, ADazzledCameraStopsTheRobotInsideItsCorridor) {
  sim::Scenario scenario = track({{2}, {4, kPi / 2}, {3}});
  for (Waypoint& waypoint : scenario.route) waypoint.pose = Pose2{.yaw = kPi / 2} * waypoint.pose;
  scenario.world.clear();
  scenario.teach_hour = 17.6;
  scenario.hour = 18.4;
  scenario.robot.T_robot_sensor = Pose3::from_euler({0.1, 0.06, 0.85}, {.y = 0.2});
  scenario.time_limit = 12;
  scenario.settings.network.backtrack = false;
  scenario.settings.vision.lasting_features = 0;  // They see through this much glare
  MemoryMap map;
  sim::teach(scenario, map);
  std::string reason_at_rest;
  const sim::Result result = sim::repeat(scenario, map, [&](const sim::Step& step) {
    if (step.command.state == DriveState::lost && std::abs(step.sample.speed) < 0.01)
      reason_at_rest = step.command.reason;
  });
  EXPECT_GT(result.distance, 2);
  EXPECT_NE(reason_at_rest, "");
  EXPECT_LT(result.greatest_deviation, scenario.settings.vision.corridor);
}

TEST_F(StereoRepeat, AGaleInDeepGrassStopsTheRobotInsideItsCorridor) {
  sim::Scenario scenario = track({{9}});
  scenario.world.clear();
  for (int layer = 0; layer < 8; ++layer) {
    scenario.world.push_back({.shape = sim::box({{8 + 0.003 * layer, 0}}, {8, 6}),
                              .form = sim::Form::grass,
                              .height = 0.5});
  }
  scenario.wind = 15;
  scenario.time_limit = 9;
  MemoryMap map;
  sim::teach(scenario, map);
  const sim::Result result = sim::repeat(scenario, map);
  EXPECT_GT(result.stops, 0U);
  EXPECT_LT(result.greatest_deviation, scenario.settings.vision.corridor);
}

TEST_F(StereoRepeat, ABranchIsTaughtAndDrivenFacingAsItWasTaught) {
  sim::Scenario scenario = track({{3}});
  scenario.branches = {{sim::route_of_moves({{3, 0.6}}, {{1, 0}}), false}};
  scenario.places = {{"bay", scenario.branches[0].route.back().pose.position}};
  scenario.goals = {{Goal{.targets = {{"bay"}}}}};
  MemoryMap map;
  sim::teach_network(scenario, map);
  const sim::Result result = sim::run_mission(scenario, map);
  EXPECT_EQ(result.outcome, sim::Outcome::arrived) << result.reason;
  EXPECT_LT(result.end_error, 0.15);
}

/// Drives over a mound that is `heights` high on one day after another, and returns how often it
/// arrived.
int days_driven_over(sim::Scenario scenario, const std::vector<double>& heights,
                     const sim::Shape& mound = sim::box({{3.6, 0}}, {0.8, 0.5})) {
  scenario.goals = {{Goal{}}};
  scenario.time_limit = 4 + 1.3 * sim::length_of(scenario.route);
  scenario.settings.network.remember = true;
  MemoryMap map;
  sim::teach(scenario, map);
  int days = 0;
  for (const double height : heights) {
    const sim::Body tuft{.shape = mound, .form = sim::Form::grass, .height = height};
    scenario.obstacles.clear();
    for (int layer = 0; layer < 12; ++layer) {
      scenario.obstacles.push_back(tuft);
      scenario.obstacles.back().shape = Pose2{{0.003 * layer, 0}} * tuft.shape;
    }
    days += sim::run_mission(scenario, map).outcome == sim::Outcome::arrived ? 1 : 0;
  }
  return days;
}

TEST_F(StereoRepeat, GradualGrowthIsAcceptedAndTheSameHeightAtOnceIsNot) {
  EXPECT_EQ(days_driven_over(track({{5}}), {0.08, 0.16, 0.24, 0.32, 0.4}), 5);
  EXPECT_EQ(days_driven_over(track({{5}}), {0.4}), 0);
}

TEST_F(StereoRepeat, GrowthAtTheVeryEndOfAWayIsLearnedToo) {
  const sim::Shape under_the_nose = sim::box({{2.4, 0}}, {0.3, 0.5});
  EXPECT_EQ(days_driven_over(track({{2.1}}), {0.1, 0.2, 0.3}, under_the_nose), 3);
  EXPECT_EQ(days_driven_over(track({{2.1}}), {0.3}, under_the_nose), 0);
}

/// A low box shows for a second, and has gone by the time that its place has left the view.
sim::Scenario with_a_fleeting_box() {
  sim::Scenario scenario = track({{4}});
  scenario.robot.T_robot_sensor = Pose3::from_euler({0.1, 0.06, 0.85}, {.y = 0.1});
  scenario.obstacles = {
      {.shape = sim::box({{3, 0}}, {0.15, 0.4}), .height = 0.22, .appears = 2.3, .vanishes = 3.4}};
  scenario.time_limit = 25;
  return scenario;
}

TEST_F(StereoRepeat, BacksUpToLookAgainAtAMarkThatHasLeftItsView) {
  const sim::Scenario scenario = with_a_fleeting_box();
  MemoryMap map;
  sim::teach(scenario, map);
  bool has_backed_up = false;
  const sim::Result result = sim::repeat(
      scenario, map, [&](const sim::Step& step) { has_backed_up |= step.sample.speed < -0.05; });
  EXPECT_EQ(result.outcome, sim::Outcome::arrived) << result.reason;
  EXPECT_TRUE(has_backed_up);
  EXPECT_GT(result.least_clearance, 0.2);
}

TEST_F(StereoRepeat, OneThatCannotBackUpSaysWhatHoldsItAndDrivesOnWhenSentAgain) {
  sim::Scenario scenario = with_a_fleeting_box();
  scenario.robot.limits.reverse_speed = 0;
  scenario.goals = {{Goal{}}, {Goal{.kind = GoalKind::cancel}, 16}, {Goal{}, 17}};
  MemoryMap map;
  sim::teach(scenario, map);
  std::string held_by;
  double reached = 0;
  sim::run_mission(scenario, map, [&](const sim::Step& step) {
    if (step.sample.t < 15.5) held_by = step.command.reason;
    reached = step.sample.pose.position.x;
  });
  EXPECT_EQ(held_by, "the way is blocked by something out of view");
  EXPECT_NEAR(reached, 4, 0.1);
}

TEST_F(StereoRepeat, AtFewFramesASecondItMatchesTheNearestVertexAndKeepsToABranchBesideAWay) {
  sim::Scenario scenario = track({{7}});
  scenario.period = 0.333;
  scenario.branches = {{sim::route_of_moves({{3}, {2, -0.5}}, {{1, 0}})}};
  scenario.places = {{"end", scenario.branches[0].route.back().pose.position}};
  scenario.goals = {{Goal{.targets = {{.place = "end"}}}}};
  scenario.settings.network.remember = true;
  scenario.time_limit = 20;
  MemoryMap map;
  sim::teach_network(scenario, map);
  // The ground's finest pattern comes again after 6.1 m, where the first teach ended.
  EXPECT_NEAR(map.graph().vertices()[map.graph().first_vertex(1)].T_map_vertex.position.x, 1, 0.2);
  const sim::Result result = sim::run_mission(
      scenario, map, [](const sim::Step& step) { EXPECT_GT(step.sample.speed, -0.05); });
  EXPECT_EQ(result.outcome, sim::Outcome::arrived) << result.reason;
  ASSERT_GT(map.graph().experiences().size(), 5U);
  for (const auto& [id, experience] : map.graph().experiences())
    EXPECT_LT(length_of(experience.T_vertex_experience.mean), 0.4) << id.vertex;
}

TEST_F(StereoRepeat, CopesWithAKnockedLateBlurredAndFlickeringCamera) {
  sim::Scenario scenario = track({{1.5}, {2.5, 0.9}});
  scenario.camera = {.width = 256,
                     .height = 192,
                     .exposure_jump = 1.5,
                     .shutter = 0.02,
                     .right_delay = 0.006,
                     .knock_roll = 0.01,
                     .knock_pitch = -0.015,
                     .knock_yaw = 0.004};
  MemoryMap map;
  sim::teach(scenario, map);
  const sim::Result result = sim::repeat(scenario, map);
  EXPECT_EQ(result.outcome, sim::Outcome::arrived) << result.reason;
  EXPECT_EQ(result.stops, 0U);
  EXPECT_LT(result.greatest_deviation, 0.05);
}

TEST_F(StereoRepeat, ACameraFarOutOfTrueSaysSoAndDoesNotSetOff) {
  sim::Scenario scenario = track({{1}});
  scenario.camera = {.width = 256, .height = 192, .knock_pitch = 0.12};
  scenario.time_limit = 1.5;
  MemoryMap map;
  sim::teach(scenario, map);
  const sim::Result result = sim::repeat(scenario, map);
  EXPECT_EQ(result.distance, 0);
  EXPECT_NE(result.reason.find("out of true"), std::string::npos) << result.reason;
}

TEST_F(StereoRepeat, AnRgbdCameraRepeatsAndWaitsForABox) {
  sim::Scenario scenario = track({{2}, {2, 0.5}});
  scenario.camera = {.width = 256, .height = 192, .depth = true};
  scenario.start_offset = {{0, 0.06}, 0.03};
  scenario.obstacles = {{.shape = sim::box({{2.5, 0}}, {0.3, 0.3}), .height = 0.4, .vanishes = 4}};
  MemoryMap map;
  sim::teach(scenario, map);
  const sim::Result result = sim::repeat(scenario, map);
  EXPECT_EQ(result.outcome, sim::Outcome::arrived) << result.reason;
  EXPECT_LT(result.end_error, 0.06);
  EXPECT_GT(result.least_clearance, 0.25);
}

TEST_F(StereoRepeat, ALidarAssessesTerrainInTheSameWay) {
  sim::Scenario scenario = track({{11}});
  scenario.camera.reset();
  scenario.robot.T_robot_sensor = {{0.1, 0, 0.9}};
  scenario.spinning_lidar = {
      .rings = 48, .columns = 360, .lowest = -0.8, .highest = 0.1, .range = 20};
  scenario.settings.vision.assesses_lidar = true;
  EXPECT_EQ(days_driven_over(scenario, {0.1, 0.2, 0.3, 0.4}), 4);
  EXPECT_EQ(days_driven_over(scenario, {0.4}), 0);
}

}  // namespace
}  // namespace retrace::testing
