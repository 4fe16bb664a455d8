#include "retrace/sim/scoring/scorer.hpp"

#include <gtest/gtest.h>

#include "retrace/sim/drives/teach_script.hpp"
#include "retrace/sim/routes.hpp"
#include "retrace/sim/scoring/encounters.hpp"

namespace retrace::sim {
namespace {

Scenario one_obstacle() {
  return {.route = route_of_moves({{.length = 40}}), .obstacles = {{disc({20, -0.2}, 0.5)}}};
}

Truth truth_at(double x, double y) {
  return {.t = x, .pose = {{x, y}}, .velocity = {.speed = x < 40 ? 1.0 : 0.0}};
}

TEST(RouteGauge, KeepsItsPlaceThroughLapsCrossingsAndReversals) {
  const Scenario scenario{.route = route_of_moves({{.length = 5},
                                                   {.length = 25, .turn = 4 * kPi},
                                                   {.length = 3},
                                                   {.length = -3},
                                                   {.turn = 2},
                                                   {.length = 4}})};
  RouteGauge gauge(scenario.route);
  Pose2 previous;
  double driven = 0;
  for (const Pose2& pose : teach_script(scenario)) {
    driven += distance(previous.position, pose.position);
    const double speed = between(previous, pose).position.x / scenario.period;
    const Placement placement = gauge.place(pose * Pose2{{0, 0.05}}, speed);
    ASSERT_NEAR(placement.progress, driven, 0.12);
    ASSERT_NEAR(placement.lateral_error, 0.05, 0.03);
    previous = pose;
  }
}

TEST(Encounters, TheExtentIsThatOfTheEasierSideAndEachPassCounts) {
  Scenario scenario = one_obstacle();
  scenario.obstacles.push_back({disc({30, 2}, 0.5)});
  scenario.obstacles.push_back({.shape = disc({10, 0}, 0.5), .base = 2});
  const std::vector<Encounter> once = find_encounters(scenario);
  ASSERT_EQ(once.size(), 1);
  EXPECT_NEAR(once[0].progress, 20, 0.06);
  EXPECT_NEAR(once[0].extent, 0.3 + 0.35, 1e-3);

  scenario.route = route_of_moves({{.length = 25}, {.turn = kPi}, {.length = 25}});
  const std::vector<Encounter> twice = find_encounters(scenario);
  ASSERT_EQ(twice.size(), 2);
  EXPECT_NEAR(twice[1].progress, 30, 0.06);
}

TEST(Scorer, MeasuresADetourOfKnownShape) {
  const Scenario scenario = one_obstacle();
  Scorer scorer(scenario);
  for (int i = 0; i <= 400; ++i) {
    const double x = i / 10.0;
    const Truth truth = truth_at(x, 0.01 + std::max(0.0, std::min(1.0, 2 - std::abs(x - 20) / 2)));
    // The navigator's frame is not the world's.
    const Pose2 T_route_world{{3, -7}, 1};
    Guidance guidance{.T_route_robot = T_route_world * truth.pose};
    if (i >= 120) guidance.obstacles = {T_route_world * Vec2{19.5, -0.2}};
    ASSERT_FALSE(scorer.is_over());
    scorer.add(truth, {.guidance = guidance},
               {.state = i < 400 ? DriveState::driving : DriveState::arrived});
  }
  const Result result = scorer.result();
  EXPECT_EQ(result.outcome, Outcome::arrived);
  EXPECT_NEAR(result.free_rmse.lateral, 0.01, 1e-9);
  EXPECT_NEAR(result.greatest_deviation, 1.01, 1e-9);
  EXPECT_NEAR(result.mean_beyond_extent, 0.36, 1e-3);
  EXPECT_NEAR(result.encounters.at(0).clearance, 0.36, 1e-3);
  EXPECT_NEAR(result.encounters.at(0).detected_at, 7, 1e-3);
  EXPECT_EQ(result.detection_recall, 1);
}

TEST(Scorer, AStopIsFalseUnlessAnObstacleOrAFaultExplainsIt) {
  Scenario scenario = one_obstacle();
  scenario.faults = {{.at = 30}};
  Scorer scorer(scenario);
  for (int x = 0; x < 40; ++x) {
    const bool is_held = x == 0 || x == 5 || x == 17 || x == 30;
    scorer.add(truth_at(x, 0), {}, {.state = is_held ? DriveState::stopped : DriveState::driving});
  }
  EXPECT_EQ(scorer.result().stops, 3);
  EXPECT_EQ(scorer.result().false_stops, 1);
  EXPECT_EQ(scorer.result().detection_recall, 0);
}

TEST(Scorer, TakesNoArrivalOnTrust) {
  Scenario loop{.route = route_of_moves({{.length = 30, .turn = 2 * kPi}})};
  const auto outcome_of = [&loop](const Truth& truth, DriveState state) {
    Scorer scorer(loop);
    scorer.add(truth, {}, {.state = state});
    EXPECT_TRUE(scorer.is_over());
    return scorer.result().outcome;
  };
  EXPECT_EQ(outcome_of({}, DriveState::arrived), Outcome::missed_goal);
  EXPECT_EQ(outcome_of({.clearance = 0}, DriveState::arrived), Outcome::collided);
  EXPECT_EQ(outcome_of({.t = 1000}, DriveState::waiting), Outcome::timed_out);
  EXPECT_EQ(outcome_of({.T_world_robot = Pose3::from_euler({}, {0.7, 0, 0})}, DriveState::driving),
            Outcome::tipped_over);
}

}  // namespace
}  // namespace retrace::sim
