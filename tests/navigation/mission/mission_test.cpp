#include "support/refusal.hpp"
#include "support/yards.hpp"

namespace retrace::testing {
namespace {

TEST(Missions, ANetworkTaughtInThreeDrivesIsDrivenBetweenNamedPlaces) {
  sim::Scenario scenario = ring();
  MemoryMap map = network_of(scenario);
  EXPECT_EQ(map.graph().edges().size(), map.graph().vertices().size() + 1) << "two loops";

  scenario.goals = {{repeat_to({"gate", "shed"})}, {repeat_to({"dock"})}};
  scenario.obstacles = {{sim::disc({12, 14.1}, 0.3)}};
  const sim::Result result = sim::run_mission(scenario, map);
  EXPECT_TRUE(arrived(result));
  EXPECT_TRUE(passes(result, {3, 14}) && passes(result, {25, 7}));
  EXPECT_LT(result.end_error, 0.15);
  EXPECT_GT(result.least_clearance, 0.25);
  EXPECT_EQ(result.stops, 0U);
}

TEST(Missions, LapsCrossALoopClosureAtSpeedThoughTheGraphIsInconsistent) {
  for (const Robot& robot : {sim::cart(), sim::car()}) {
    sim::Scenario scenario = ring(robot);
    scenario.branches.clear();
    scenario.places.clear();
    // The lap ends beside its start, and askew.
    scenario.route = sim::route_of_moves({{16},
                                          kLeftBend,
                                          {8},
                                          kLeftBend,
                                          {16},
                                          kLeftBend,
                                          {7.75},
                                          {1.5 * kPi, kPi / 2 - 0.1},
                                          {1}});
    MemoryMap taught = network_of(scenario);
    MemoryMap map = taught;
    map.graph() = {};
    map.graph().add(taught.graph().runs()[0]);
    for (Vertex vertex : taught.graph().vertices()) {
      vertex.T_map_vertex.position.y += 0.1 * vertex.travelled;
      const VertexId id = map.graph().add(vertex);
      map.graph().set_way(id, taught.graph().ways()[id]);
    }
    for (const Edge& edge : taught.graph().edges()) map.graph().add(edge);

    scenario.goals = {{repeat_to({}, 3)}};
    const sim::Result result = sim::run_mission(scenario, map);
    EXPECT_TRUE(arrived(result));
    EXPECT_NEAR(result.distance, 3 * sim::length_of(scenario.route), 4);
    EXPECT_LT(result.greatest_deviation, 0.3);
    for (const sim::Sample& sample : result.samples) {
      if (sample.t > 3 && sample.t < result.time - 8) {
        ASSERT_GT(sample.speed, 0.7) << sample.t;
      }
    }
  }
}

TEST(Missions, ItStartsAnywhereFacingEitherWayWithOrWithoutAHint) {
  sim::Scenario scenario = ring();
  MemoryMap map = network_of(scenario);
  const Goal hint{.kind = GoalKind::here, .targets = {{"gate"}}};
  for (const Pose2& start :
       {Pose2{{9.2, 7}, kPi / 2}, Pose2{{9, 7}, -1.4}, Pose2{{3, 14.3}, 0.2}}) {
    scenario.start_offset = start;
    scenario.goals = {{repeat_to({"dock"})}};
    if (start.position.y > 14) scenario.goals.insert(scenario.goals.begin(), {hint});
    EXPECT_TRUE(arrived(sim::run_mission(scenario, map))) << start.yaw;
  }
}

TEST(Missions, ACarGoesRoundTheLoopWhereACartTurnsAbout) {
  sim::Scenario scenario = ring(sim::car());
  MemoryMap map = network_of(scenario);
  scenario.start_offset = {{13, 0}};
  scenario.goals = {{repeat_to({"dock"})}};
  const sim::Result by_car = sim::run_mission(scenario, map);
  EXPECT_TRUE(arrived(by_car));
  EXPECT_GT(by_car.distance, 50);
  scenario.robot.drive = Drive::differential;
  const sim::Result by_cart = sim::run_mission(scenario, map);
  EXPECT_TRUE(arrived(by_cart));
  EXPECT_LT(by_cart.distance, 13);
}

TEST(Missions, AWayThatStaysBlockedIsLeftForAnother) {
  sim::Scenario scenario = ring();
  MemoryMap map = network_of(scenario);
  scenario.start_offset = {{5, 0}};
  scenario.goals = {{{.kind = GoalKind::here, .targets = {{.vertex = 2}}}}, {repeat_to({"gate"})}};
  EXPECT_FALSE(passes(sim::run_mission(scenario, map), {19, 7}));

  scenario.time_limit = 150;
  scenario.settings.network.patience = 3;
  scenario.obstacles = {{sim::box({{9, 7}}, {7, 0.1})}, {sim::box({{-3, 7}}, {7, 0.1})}};
  double route_length = 0;
  const sim::Result result = sim::run_mission(scenario, map, [&](const sim::Step& step) {
    if (step.status.guidance) route_length = step.status.guidance->route_length;
  });
  EXPECT_TRUE(arrived(result));
  EXPECT_TRUE(passes(result, {19, 7}));
  EXPECT_GT(result.least_clearance, 0.2);
  EXPECT_NEAR(route_length / result.distance, 1, 0.15) << "that of every route, and not the last";
}

TEST(Missions, PaintedLimitsAndWidthsHoldOnTheirStretchAlone) {
  sim::Scenario scenario = ring();
  MemoryMap map = network_of(scenario);
  const Goal paint{.kind = GoalKind::paint,
                   .targets = {{.vertex = 2}, {.vertex = 6}},
                   .left = 0.2,
                   .speed = 0.5};
  scenario.goals = {{paint}, {repeat_to({"shed"})}};
  scenario.obstacles = {{sim::disc({8, -0.2}, 0.2)}};
  const sim::Result result = sim::run_mission(scenario, map);
  EXPECT_TRUE(arrived(result));
  double fastest = 0;
  for (const sim::Sample& sample : result.samples) {
    fastest = std::max(fastest, sample.speed);
    const Vec2 at = sample.pose.position;
    if (at.x < 4.3 || at.x > 12) continue;
    ASSERT_LT(sample.speed, 0.55) << at.x;
    ASSERT_LT(at.y, 0.2) << "the nearer side is too narrow";
  }
  EXPECT_GT(fastest, 1.1);
}

TEST(Missions, PausesWaitsAndCancelsAreObeyedInOrder) {
  sim::Scenario scenario = ring();
  MemoryMap map = network_of(scenario);
  scenario.goals = {{repeat_to({"shed"})},           {{.kind = GoalKind::wait, .seconds = 3}},
                    {repeat_to({"dock"})},           {{.kind = GoalKind::pause}, 4},
                    {{.kind = GoalKind::resume}, 6}, {{.kind = GoalKind::cancel, .cancels = 1}, 9}};
  std::shared_ptr<const MissionState> last;
  const sim::Result result = sim::run_mission(scenario, map, [&](const sim::Step& step) {
    const double t = step.sample.t;
    last = step.status.mission;
    if ((t >= 4 && t < 6) || (t >= 9 && t < 11.8)) {
      EXPECT_EQ(step.command.speed, 0) << t;
      EXPECT_EQ(step.command.state, DriveState::waiting) << t;
    }
    if (t > 7 && t < 9) {
      EXPECT_GT(step.command.speed, 0.3) << t;
    }
  });
  EXPECT_TRUE(arrived(result));
  EXPECT_FALSE(passes(result, {16, 0}));
  std::string story;
  for (const GoalReport& ended : last->ended)
    story += std::to_string(ended.goal.id) + name_of(ended.stage) + " ";
  EXPECT_EQ(story, "4done 5done 1cancelled 6done 2done 3done ");
}

TEST(Missions, AGoalThatCannotBeMetSaysWhyAndCancelsThoseBehindIt) {
  sim::Scenario scenario = ring();
  MemoryMap map = network_of(scenario);
  scenario.goals = {{repeat_to({"moon"})}, {repeat_to({"shed"})}};
  const sim::Result result = sim::run_mission(scenario, map);
  EXPECT_EQ(result.outcome, sim::Outcome::missed_goal);
  EXPECT_TRUE(result.reason.starts_with("the map has no place called \"moon\"")) << result.reason;
  EXPECT_EQ(result.distance, 0);
}

TEST(Missions, ALongRouteIsDrivenThroughItsSlidingWindowWithNoHitch) {
  sim::Scenario scenario{.route = sim::route_of_moves({{60, 0.8}, {70, -1}, {60, 0.5}})};
  furnish(scenario, 70);
  double progress = 0;
  const sim::Result result =
      sim::repeat(scenario, network_of(scenario), [&](const sim::Step& step) {
        if (step.sample.t > 3 && step.sample.placement.progress < 180) {
          EXPECT_GT(step.command.speed, 1.1) << step.sample.t;
        }
        if (!step.status.guidance) return;
        EXPECT_NEAR(step.status.guidance->progress, progress, 0.2);
        EXPECT_NEAR(step.status.guidance->route_length, 190, 1);
        progress = step.status.guidance->progress;
      });
  EXPECT_TRUE(arrived(result));
  EXPECT_LT(result.greatest_deviation, 0.04);
}

/// The operator steers out along the first way, and asks for a merge too early and then in time.
TEST(Missions, AMergeNeedsBothAVerifiedMatchAndAConfirmation) {
  sim::Scenario scenario = ring();
  const std::vector<Waypoint> short_cut = scenario.branches[0].route;
  scenario.branches.clear();
  scenario.places.clear();
  MemoryMap map = network_of(scenario);
  const std::size_t loops = map.graph().edges().size() - map.graph().vertices().size();
  scenario.route = short_cut;
  Navigator navigator(make_mission(map, scenario.robot, {}, {{.kind = GoalKind::teach}}),
                      scenario.robot, {});
  std::string refusal;
  int at_end = 0;
  sim::lead(scenario, navigator, {},
            [&](const sim::Truth& truth, bool is_at_end, Observation& observation) {
              if (truth.t == 7)
                observation.goals = {{.kind = GoalKind::merge}, {.kind = GoalKind::confirm}};
              if (truth.t == 7.1) refusal = navigator.status().mission->ended.back().reason;
              if (!is_at_end) return false;
              if (++at_end == 10) {
                EXPECT_TRUE(navigator.status().mission->merge->is_verified);
                EXPECT_EQ(map.graph().edges().size() - map.graph().vertices().size(), loops);
                observation.goals = {{.kind = GoalKind::confirm}};
              }
              return at_end < 12;
            });
  EXPECT_TRUE(refusal.starts_with("the merge is not verified")) << refusal;
  EXPECT_EQ(map.graph().edges().size() - map.graph().vertices().size(), loops + 1);
  EXPECT_EQ(navigator.status().estimate.state, Localization::localized);
}

TEST(Missions, ABranchThatBeginsOffTheNetworkLeavesTheMapAsItWas) {
  sim::Scenario scenario = ring();
  scenario.places.clear();
  scenario.branches = {{sim::route_of_moves({{3}}, {{4, 1.2}}), false}};
  MemoryMap map;
  EXPECT_TRUE(refuses([&] { sim::teach_network(scenario, map); },
                      "branch 1: nothing was taught: the robot is 1.2"));
  EXPECT_EQ(map.graph().runs().size(), 1U);
}

TEST(Missions, DrivingByHandTeachesStopsAtAWallAndLapsesWhenTheHandGoes) {
  sim::Scenario scenario{.route = sim::route_of_moves({{6}})};
  furnish(scenario, 14);
  scenario.obstacles = {{sim::box({{7, 0}}, {0.2, 3})}};
  scenario.goals = {{{.kind = GoalKind::teach}}};
  for (int i = 0; i < 60; ++i) {
    if (i < 10 || i >= 20)
      scenario.goals.push_back({{.kind = GoalKind::steer, .speed = 9}, 0.2 * i});
  }
  scenario.goals.push_back({{.kind = GoalKind::finish}, 13});
  MemoryMap map;
  const sim::Result result = sim::run_mission(scenario, map, [](const sim::Step& step) {
    EXPECT_LE(step.command.speed, 1.25);
    if (step.sample.t > 2.35 && step.sample.t < 3.95) {
      EXPECT_EQ(step.command.speed, 0) << step.sample.t;
    }
  });
  EXPECT_TRUE(arrived(result));
  EXPECT_GT(result.least_clearance, 0.01);
  EXPECT_NEAR(map.graph().station_of(map.graph().end_of(0)), result.distance, 0.1);
  EXPECT_GT(result.distance, 5.5);
}

}  // namespace
}  // namespace retrace::testing
