#include "retrace/core/checked.hpp"
#include "support/shift.hpp"

namespace retrace::testing {
namespace {

class RulesOnStretches : public ::testing::Test, protected Shift {
 protected:
  RulesOnStretches() : Shift(marked_ring(), taught_ring()) {}

  bool has_entered_b_to_c() const { return has_passed({9, 0}) || has_passed({11, 0}); }
};

TEST_F(RulesOnStretches, TagsAreOnExactlyThereInEitherDirection) {
  give(R"({"do": "paint", "through": ["b", "c"], "tags": ["spray", "horn"]})");
  for (const char* goal : {R"({"do": "repeat", "to": "d"})", R"({"do": "repeat", "to": "a"})"}) {
    std::vector<double> on;
    each_step = [&] {
      if (mission().tags == std::vector<std::string>{"horn", "spray"}) on.push_back(at().x);
    };
    ASSERT_TRUE(does(goal));
    ASSERT_FALSE(on.empty());
    EXPECT_NEAR(std::ranges::min(on), 8, 0.2);
    EXPECT_NEAR(std::ranges::max(on), 12, 0.2);
  }
}

TEST_F(RulesOnStretches, TagsAreOffWhileTheRobotIsHeldOrAstray) {
  set_obstacles({{sim::disc({10, 0}, 0.4)}});
  give(
      R"([{"do": "paint", "through": ["dock", "d"], "tags": "spray"}, {"do": "repeat", "to": "d"}])");
  ASSERT_TRUE(run_until([&] { return at().x > 3; }));
  EXPECT_FALSE(mission().tags.empty());
  step([](Observation& observation) { observation.emergency_stop = true; });
  EXPECT_TRUE(mission().tags.empty());
  step([](Observation& observation) { observation.emergency_stop = false; });
  give(R"({"do": "pause"})");
  EXPECT_TRUE(mission().tags.empty());
  give(R"({"do": "resume"})");
  ASSERT_TRUE(run_until([&] { return std::abs(at().y) > 0.7; }));
  EXPECT_TRUE(mission().tags.empty());
  ASSERT_TRUE(run_until([&] { return !mission().tags.empty(); }));
  EXPECT_GT(at().x, 10);
  EXPECT_EQ(events(EventKind::detour, "leaves the line"), 1);
}

TEST_F(RulesOnStretches, AtAShutDoorItWaitsForAGrantAndEachGrantServesOnce) {
  set_obstacles({{sim::box({{8.1, 0}}, {0.1, 6})}});
  give(R"([{"do": "paint", "through": ["b", "c"], "gate": "door"}, {"do": "repeat", "to": "d"}])");
  run_for(60);
  EXPECT_NEAR(at().x, 7, 0.3);
  EXPECT_EQ(command.reason, "waiting for the gate door to be granted");
  EXPECT_TRUE(checked(mission().gate).is_waited_for);
  EXPECT_TRUE(refuses(R"({"do": "grant", "gate": "lift"})", "no gate called"));
  set_obstacles({});
  give(R"({"do": "grant", "gate": "door"})");
  ASSERT_TRUE(run_until([&] { return at().x > 12.3; }));
  EXPECT_TRUE(checked(mission().gate).is_granted) << "its tail is still in the door";
  ASSERT_TRUE(finishes());
  give(R"({"do": "repeat", "to": "a"})");
  run_for(30);
  EXPECT_NEAR(at().x, 13, 0.3);
}

TEST_F(RulesOnStretches, AnEarlyGrantSavesTheStopButDoesNotLast) {
  ASSERT_TRUE(does(
      R"([{"do": "paint", "through": ["b", "c"], "gate": "door"}, {"do": "grant", "gate": "door"}, {"do": "repeat", "to": "d"}])"));
  EXPECT_EQ(events(EventKind::stop), 0);
  give(
      R"([{"do": "grant", "gate": "door"}, {"do": "wait", "seconds": 61}, {"do": "repeat", "to": "a"}])");
  run_for(90);
  EXPECT_GT(at().x, 12.5);
}

TEST_F(RulesOnStretches, AGoalAtTheStartOfAGateGivesNoPassage) {
  ASSERT_TRUE(does(
      R"([{"do": "paint", "through": ["b", "c"], "gate": "door"}, {"do": "repeat", "to": "b"}])"));
  give(R"({"do": "repeat", "to": "d"})");
  run_for(20);
  EXPECT_LT(at().x, 8.1);
}

TEST_F(RulesOnStretches, AWayThatIsClosedAheadOfTheMovingRobotIsNotEntered) {
  give(R"({"do": "repeat", "to": "d"})");
  ASSERT_TRUE(run_until([&] { return at().x > 6.3; }));
  give(R"({"do": "close", "through": ["b", "c"]})");
  ASSERT_TRUE(finishes());
  EXPECT_FALSE(has_entered_b_to_c());
  ASSERT_TRUE(does(R"([{"do": "open", "through": ["b", "c"]}, {"do": "repeat", "to": "a"}])"));
  EXPECT_TRUE(has_entered_b_to_c());
}

TEST_F(RulesOnStretches, ARobotOnAWayThatIsClosedLeavesItByTheNearerEnd) {
  give(R"({"do": "repeat", "to": "d"})");
  ASSERT_TRUE(run_until([&] { return at().x > 8.5; }));
  give(R"({"do": "close", "through": ["b", "c"]})");
  ASSERT_TRUE(finishes());
  EXPECT_FALSE(has_passed({11, 0}));
}

TEST_F(RulesOnStretches, ItWaitsOutAClosureThatHasAnEndAndRefusesOneThatHasNone) {
  give(R"({"do": "close", "through": ["b", "d"]})");
  EXPECT_TRUE(
      refuses(R"({"do": "repeat", "to": ["a", "c"]})", "no open taught way leads to stop 2"));
  give(
      R"([{"do": "close", "through": ["b", "d"], "seconds": 40}, {"do": "repeat", "to": ["a", "c"]}])");
  run_for(35);
  EXPECT_NEAR(at().x, 3, 0.2) << "it goes as far as it can";
  EXPECT_EQ(command.reason, "every way to the next stop is closed");
  ASSERT_TRUE(finishes(30));
  EXPECT_NEAR(at().x, 12, 0.1);
}

TEST_F(RulesOnStretches, OneWayAndNoTurningChooseTheRoute) {
  ASSERT_TRUE(does(
      R"([{"do": "paint", "through": ["c", "b"], "one_way": true}, {"do": "repeat", "to": "d"}])"));
  EXPECT_FALSE(has_entered_b_to_c());
  ASSERT_TRUE(does(R"({"do": "repeat", "to": "a"})", 20));
  ASSERT_TRUE(does(
      R"([{"do": "paint", "through": ["dock", "b"], "no_turning": true, "no_reversing": true}, {"do": "repeat", "to": "d"}])"));
  for (const sim::Truth& truth : std::span(track).last(200)) {
    const bool is_on_stretch = truth.pose.position.x > 1 && truth.pose.position.x < 8 &&
                               std::abs(truth.pose.position.y) < 0.1;
    ASSERT_TRUE(!is_on_stretch || truth.velocity.speed > -0.05);
  }
  EXPECT_TRUE(has_passed({3, 14}) || has_passed({9, 7}));
}

TEST_F(RulesOnStretches, WhereItMayNotLeaveTheLineItWaitsForAnObstacle) {
  set_obstacles({{sim::disc({10, 0.2}, 0.3)}});
  give(
      R"([{"do": "paint", "through": ["a", "d"], "no_leaving": true}, {"do": "repeat", "to": "d", "if_blocked": "wait"}])");
  run_for(60);
  EXPECT_EQ(command.reason, "the way is blocked");
  EXPECT_LT(std::abs(at().y), 0.06);
  give(R"({"do": "paint", "through": ["a", "d"], "no_leaving": false})");
  EXPECT_TRUE(finishes(30));
  EXPECT_EQ(events(EventKind::stop, "the way is blocked"), 1);
  EXPECT_EQ(events(EventKind::resumption), 1);
}

}  // namespace
}  // namespace retrace::testing
