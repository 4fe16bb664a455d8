#include <fmt/core.h>

#include <set>

#include "retrace/core/checked.hpp"
#include "support/shift.hpp"

namespace retrace::testing {
namespace {

class Jobs : public ::testing::Test, protected Shift {
 protected:
  Jobs() : Shift(marked_ring(), taught_ring()) {}

  ActionRequest next_action() {
    EXPECT_TRUE(run_until([&] { return mission().action.has_value(); }));
    return mission().action.value_or(ActionRequest{});
  }
  GoalReport answer(const ActionRequest& action, const std::string& more = "") {
    return give(fmt::format(R"({{"do": "answer", "action": "{}"{}}})", action.id, more));
  }
};

TEST_F(Jobs, ARouteWaitsFacesAndAsksAtItsPlaces) {
  give(
      R"([{"do": "route", "name": "round", "steps": ["a", "b", {"face": 1.57}, {"ask": "photo", "with": {"zoom": 2}}, {"wait": 3}, "d"]},
           {"do": "repeat", "route": "round", "laps": 2}])");
  std::set<std::string> ids;
  for (int lap = 0; lap < 2; ++lap) {
    const ActionRequest action = next_action();
    EXPECT_EQ(action.name + action.place + action.details, R"(photob{"zoom":2})");
    EXPECT_NEAR(at().x, 8, 0.08);
    EXPECT_NEAR(pose().yaw, 1.57, 0.025);
    run_for(5);
    EXPECT_EQ(checked(mission().action).id, action.id) << "it stands until it is answered";
    EXPECT_TRUE(refuses(R"({"do": "answer", "action": "7"})", "is awaited"));
    EXPECT_EQ(answer(action).stage, GoalStage::done);
    EXPECT_EQ(answer(action).stage, GoalStage::done) << "an answer may come twice";
    run_for(2);
    EXPECT_NEAR(at().x, 8, 0.08);
    ids.insert(action.id);
  }
  EXPECT_TRUE(finishes());
  EXPECT_EQ(ids.size(), 2U);
  EXPECT_NEAR(at().x, 15, 0.08);
}

TEST_F(Jobs, AnActionThatFailsOrIsNotAnsweredEndsTheRouteUnlessItIsOptional) {
  const GoalReport goal = give(
      R"({"do": "repeat", "steps": ["a", {"ask": "ring", "timeout": 2, "optional": true}, {"ask": "load"}, "d"]})");
  ASSERT_TRUE(run_until([&] { return mission().action && mission().action->name == "load"; }));
  answer(next_action(), R"(, "fault": "jammed")");
  EXPECT_EQ(report(goal.goal.id).reason, "the action load has failed: jammed");
  give(R"({"do": "repeat", "steps": ["a", {"ask": "load", "timeout": 2}, "d"]})");
  EXPECT_FALSE(finishes());
  EXPECT_EQ(command.reason, "the action load has failed: no answer came within 2 s");
  EXPECT_NEAR(at().x, 3, 0.1);
}

TEST_F(Jobs, WhatNoEarlierGoalCouldMakeValidIsRefusedWhenItIsQueued) {
  give(R"({"do": "wait", "seconds": 50})");
  EXPECT_TRUE(refuses(R"({"do": "repeat", "to": "moon"})", "no place called"));
  EXPECT_TRUE(refuses(R"({"do": "repeat", "route": "none"})", "no route called"));
  EXPECT_TRUE(refuses(R"({"do": "repeat", "to": "a", "laps": 0})", "laps"));
  EXPECT_TRUE(refuses(R"({"do": "repeat", "steps": [{"cover": "mow"}]})", "no way has the tag"));
  EXPECT_TRUE(refuses(R"({"do": "repeat", "steps": [{"wait": 1}]})", "begin with a place"));
  EXPECT_TRUE(refuses(R"({"do": "repeat", "to": "a", "deadline": 0})", "deadline has passed"));
  EXPECT_TRUE(refuses(R"({"do": "charge"})", "no place is a charger"));
  EXPECT_EQ(give(R"([{"do": "repeat", "to": "moon"}, {"do": "repeat", "to": "a"}])").stage,
            GoalStage::cancelled);
  EXPECT_EQ(mission().queue.size(), 1U);
  EXPECT_EQ(give(R"([{"do": "teach"}, {"do": "repeat", "to": "moon"}])").stage, GoalStage::queued);
}

TEST_F(Jobs, AKeyRunsItsGoalOnceEvenAfterARestart) {
  const std::string goal = R"({"do": "repeat", "to": "a", "key": "order 17"})";
  give(goal);
  EXPECT_EQ(give(goal).reason, "goal 1 has the same key");
  ASSERT_TRUE(finishes());
  restart();
  EXPECT_EQ(give(goal).stage, GoalStage::cancelled);
  EXPECT_TRUE(mission().queue.empty());
}

TEST_F(Jobs, AnUrgentGoalSuspendsASprayingWhichGoesOnWhereItLeftOff) {
  std::vector<double> sprayed;
  each_step = [&] {
    if (!mission().tags.empty()) sprayed.push_back(at().x);
  };
  give(
      R"([{"do": "paint", "through": ["a", "d"], "tags": "spray"}, {"do": "repeat", "steps": [{"cover": "spray"}]}, {"do": "wait"}])");
  ASSERT_TRUE(run_until([&] { return at().x > 10; }));
  give(R"({"do": "repeat", "to": "dock", "urgent": true})");
  EXPECT_EQ(mission().queue.at(1).stage, GoalStage::suspended);
  ASSERT_TRUE(run_until([&] { return at().x < 1.1; }));
  ASSERT_TRUE(finishes());
  ASSERT_FALSE(sprayed.empty());
  EXPECT_NEAR(sprayed.front(), 3, 0.3);
  EXPECT_NEAR(sprayed.back(), 15, 0.3);
  for (std::size_t i = 1; i < sprayed.size(); ++i)
    ASSERT_NEAR(sprayed[i], sprayed[i - 1], 0.35) << "nothing twice, and no gap";
}

TEST_F(Jobs, AnUrgentGoalWaitsForThePayloadAndItsFailureCancelsNothing) {
  give(R"({"do": "repeat", "steps": ["a", {"ask": "load"}, {"ask": "weigh"}, "b"]})");
  const ActionRequest load = next_action();
  give(R"({"do": "repeat", "to": "gate", "urgent": true, "within": 15})");
  run_for(5);
  EXPECT_NEAR(at().x, 3, 0.1);
  answer(load);
  answer(next_action());
  ASSERT_TRUE(finishes());
  EXPECT_EQ(events(EventKind::goal, "its deadline has passed"), 1);
  EXPECT_NEAR(at().x, 8, 0.1);
}

TEST_F(Jobs, AGoalSaysWhatToDoWhereNoWayIsOpen) {
  set_obstacles({{sim::box({{23, 7}}, {0.2, 7})}});
  give(R"({"do": "repeat", "to": "shed", "if_blocked": "fail"})");
  EXPECT_FALSE(finishes());
  EXPECT_EQ(command.reason, "the way is blocked, and there is no other");
  ASSERT_TRUE(
      does(R"({"do": "repeat", "steps": ["shed", {"ask": "photo"}, "d"], "if_blocked": "skip"})"));
  EXPECT_NEAR(at().x, 15, 0.1);
  EXPECT_EQ(events(EventKind::action), 0);
  EXPECT_NE(mission().ended.back().reason.find("left out"), std::string::npos);
}

TEST_F(Jobs, AScheduleStartsItsRouteInItsHoursAlone) {
  constexpr double kNewYearInRome = 1798758000;
  step([&](Observation& observation) { observation.utc = kNewYearInRome - 90; });
  give(R"([{"do": "route", "name": "round", "steps": ["a", "dock"]},
           {"do": "schedule", "name": "night", "route": "round", "every": 60, "from": "23:59", "until": "00:01", "zone": "Europe/Rome"}])");
  EXPECT_TRUE(refuses(R"({"do": "unroute", "name": "round"})", "end it first"));
  run_for(25);
  EXPECT_LT(at().x, 0.1);
  run_for(300);
  EXPECT_EQ(events(EventKind::goal, "repeat round: done"), 3);
  EXPECT_NEAR(mission().schedules.at(0).next_start, kNewYearInRome + 86400 - 60, 0.1);
}

TEST_F(Jobs, ARestartKeepsTheQueueTheProgressTheActionAndTheStop) {
  give(
      R"([{"do": "repeat", "steps": ["b", "a", "c", {"ask": "load"}, "d"]}, {"do": "repeat", "to": "c"}])");
  ASSERT_TRUE(run_until([&] { return mission().stops_reached == 2 && at().x > 5; }));
  step([](Observation& observation) { observation.emergency_stop = true; });
  restart();
  run_for(5);
  EXPECT_EQ(command.reason, "the emergency stop is engaged");
  step([](Observation& observation) { observation.emergency_stop = false; });
  run_for(5);
  EXPECT_EQ(command.reason, "paused after a restart, until it is told to resume");
  EXPECT_EQ(mission().queue.size(), 2U);
  track.clear();
  give(R"({"do": "resume"})");
  const ActionRequest action = next_action();
  EXPECT_FALSE(has_passed({3, 0}));

  scenario.settings.jobs.resume = true;
  restart();
  step();
  EXPECT_EQ(next_action().id, action.id);
  answer(action);
  restart();
  step();
  ASSERT_TRUE(finishes());
  EXPECT_EQ(events(EventKind::action, "load"), 1);
}

TEST_F(Jobs, ARobotThatWasDrivenOffByHandComesBackForItsAction) {
  give(R"({"do": "repeat", "steps": ["a", {"ask": "load"}]})");
  const ActionRequest action = next_action();
  give(R"({"do": "pause"})");
  for (int i = 0; i < 40; ++i) give(R"({"do": "steer", "speed": 0.5})");
  run_for(2);
  ASSERT_GT(at().x, 4);
  give(R"({"do": "resume"})");
  EXPECT_EQ(next_action().id, action.id);
  EXPECT_NEAR(at().x, 3, 0.1);
  EXPECT_EQ(events(EventKind::intervention, "driven by hand"), 1);
}

TEST_F(Jobs, ARouteTakesAboutAsLongAsWasForetold) {
  ASSERT_TRUE(does(
      R"([{"do": "paint", "through": ["b", "c"], "speed": 0.4}, {"do": "repeat", "to": "a"}])"));
  for (const char* places :
       {R"("d")", R"(["shed", "gate"])", R"(["c", "gate", "a", "shed"])", R"(["a", "b", "a"])"}) {
    give(fmt::format(R"({{"do": "repeat", "to": {}}})", places));
    const double foretold = mission().time_left;
    const double start = t();
    ASSERT_TRUE(finishes());
    EXPECT_NEAR((t() - start) / foretold, 1, 0.1) << places << " in " << t() - start;
  }
}

TEST_F(Jobs, ACalibrationIsAGoalAndTheRobotKeepsItsPlaceThroughIt) {
  give(R"([{"do": "calibrate"}, {"do": "repeat", "to": "a"}])");
  ASSERT_TRUE(finishes());
  EXPECT_EQ(events(EventKind::goal, "calibrate: done"), 1);
  EXPECT_TRUE(checked(scenario.settings.memory->response).is_settled());
}

TEST_F(Jobs, ARobotThatIsMovedFromItsGoalHasArrivedNoMore) {
  ASSERT_TRUE(does(R"({"do": "repeat", "to": "a"})"));
  run_for(20);
  EXPECT_EQ(command.state, DriveState::arrived);
  each_step = [&] { command.speed = 0.3; };
  run_for(3);
  EXPECT_EQ(command.reason, "there is no goal");
  EXPECT_FALSE(mission().residual);
}

TEST_F(Jobs, WaysGrowStaleWithAgeAndWithChange) {
  constexpr double kSomeDay = 1.8e9;
  scenario.settings.memory->visits.clear();
  step([&](Observation& observation) { observation.utc = kSomeDay; });
  step([&](Observation& observation) { observation.utc = kSomeDay + 20 * 86400; });
  ASSERT_TRUE(does(R"({"do": "repeat", "to": "d"})"));
  step();
  ASSERT_TRUE(mission().stale);
  EXPECT_EQ(mission().stale->size(), 3U) << "one for each teach";
  EXPECT_NEAR(map.graph().station_of(mission().stale->front().span.from), 16, 1.5);
  EXPECT_FALSE(mission().stale->front().needs_teaching);

  set_obstacles(
      sim::scatter({.count = 45, .boxes = true, .size = {0.5, 1}, .gap = {1.5, 4}, .seed = 9},
                   stations_of(scenario, sim::kScatterSpacing)));
  ASSERT_TRUE(does(R"({"do": "repeat", "to": ["dock", "d"], "laps": 2})"));
  step();
  EXPECT_TRUE(std::ranges::any_of(*mission().stale, &StaleStretch::needs_teaching));
}

}  // namespace
}  // namespace retrace::testing
