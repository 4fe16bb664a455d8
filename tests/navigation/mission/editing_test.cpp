#include <fmt/core.h>

#include "retrace/map/display.hpp"
#include "retrace/map/edits.hpp"
#include "retrace/map/layout.hpp"
#include "retrace/map/spans.hpp"
#include "retrace/map/upkeep.hpp"
#include "support/refusal.hpp"
#include "support/shift.hpp"

namespace retrace::testing {
namespace {

std::string edit(Map& map, const std::string& goal) {
  return apply_edit(map, formats::parse_goals(goal).at(0));
}

Vec2 where(const Map& map, Spot spot) {
  const Vec3 at = map::position_of(map.graph(), map::taught_layout(map.graph()), spot);
  return {at.x, at.y};
}

double length_with(const Map& map, const std::function<bool(const Rules&)>& rule) {
  double length = 0;
  for (const Span& span : map::spans_where(map.graph(), rule))
    length += map::length_of(map.graph(), span);
  return length;
}

/// A drive by hand along `route`, with the goals that its operator gives at its start and its end.
void lead(sim::Scenario scenario, Map& map, const std::vector<Waypoint>& route, const Goal& teach,
          const std::optional<Goal>& at_end = {}) {
  scenario.route = route;
  Navigator navigator(make_mission(map, scenario.robot, {}, {teach}), scenario.robot, {});
  int waited = 0;
  sim::lead(scenario, navigator, {},
            [&](const sim::Truth&, bool is_at_end, Observation& observation) {
              if (is_at_end && at_end && waited == 0) observation.goals = {*at_end};
              return is_at_end ? ++waited < 20
                               : navigator.status().estimate.state != Localization::teaching;
            });
}

TEST(Editing, PaintBindsTheWayOnTheSameGroundAndNoFork) {
  sim::Scenario scenario = ring();
  scenario.route =
      sim::route_of_moves({{16}, kLeftBend, {8}, kLeftBend, {16}, kLeftBend, {8}, kLeftBend, {3}});
  scenario.places = {{"from", {1, 0}}, {"fork", {6, 0}}, {"to", {10, 0}}};
  MemoryMap map = network_of(scenario);
  const auto is_slow = [](const Rules& rules) { return rules.speed_limit.has_value(); };
  edit(map, R"({"do": "paint", "through": ["from", "to"], "speed": 0.3})");
  EXPECT_NEAR(length_with(map, is_slow), 9 + 2, 0.25) << "the loop's tail lies on 2 m of it";
  for (const Span& span : map::spans_where(map.graph(), is_slow))
    EXPECT_EQ(map.graph().vertices()[span.from.vertex].run, 0U);
  Shift shift(scenario, map);
  ASSERT_TRUE(shift.does(R"({"do": "repeat", "laps": 2})", 300));
  for (const sim::Truth& truth : shift.track) {
    const auto [x, y] = truth.pose.position;
    ASSERT_TRUE(x < 1.1 || x > 9.9 || y > 0.3 || truth.velocity.speed < 0.33) << x;
  }
}

TEST(Editing, ASpurGoesWholeByItsTipAndComesBackByAnUndo) {
  MemoryMap map = taught_ring();
  const double length = map::taught_length(map);
  EXPECT_EQ(edit(map, R"({"do": "remove", "through": "shed"})"),
            "no way is left at \"shed\"; name it anew, or undo");
  EXPECT_NEAR(length - map::taught_length(map), 3 + 1.5 * kPi, 0.15);
  EXPECT_EQ(map.graph().last_teach(), 1U);
  EXPECT_EQ(map::find_damage(map), std::vector<std::string>{});
  Shift shift(marked_ring(), map);
  EXPECT_TRUE(shift.refuses(R"({"do": "repeat", "to": "shed"})", "has been removed"));
  EXPECT_EQ(shift.give(R"({"do": "undo"})").reason, "undone: remove shed");
  EXPECT_TRUE(shift.refuses(R"({"do": "undo"})", "nothing to undo"));
  EXPECT_TRUE(shift.does(R"({"do": "repeat", "to": "shed"})"));
  EXPECT_TRUE(shift.does(R"([{"do": "discard"}, {"do": "repeat", "to": "d"}])"))
      << "it leaves the way that has gone";
}

TEST(Editing, NamesCompareEqualInNfcAndNfd) {
  const std::string composed = "caf\u00e9";
  const std::string decomposed = "cafe\u0301";
  MemoryMap map = taught_ring();
  EXPECT_EQ(edit(map, fmt::format(R"({{"do": "name", "name": "{}", "at": "a"}})", decomposed)), "");
  edit(map, fmt::format(R"({{"do": "route", "name": "r", "steps": ["{}", "d"]}})", composed));
  const std::string remark =
      edit(map, fmt::format(R"({{"do": "name", "name": "{}", "at": "b"}})", composed));
  EXPECT_NE(remark.find("was taken, and its place has moved by 5.0"), std::string::npos) << remark;
  EXPECT_EQ(map.graph().places().size(), taught_ring().graph().places().size() + 1);
  EXPECT_TRUE(refuses(
      [&] { edit(map, fmt::format(R"({{"do": "rename", "name": "a", "to": "{}"}})", composed)); },
      "is taken"));
  EXPECT_TRUE(
      refuses([&] { edit(map, fmt::format(R"({{"do": "unname", "name": "{}"}})", composed)); },
              "stops at"));
  edit(map, fmt::format(R"({{"do": "rename", "name": "{}", "to": "bar"}})", composed));
  EXPECT_EQ(map.graph().markings().routes.at("r").front().target.place, "bar");
}

TEST(Editing, ABadEditChangesNothing) {
  MemoryMap map = taught_ring();
  const std::uint64_t revision = map.graph().revision();
  for (const char* goal : {R"({"do": "paint", "through": ["a", "b"], "speed": 1, "tags": [""]})",
                           R"({"do": "paint", "through": ["a", "a"], "speed": 1})",
                           R"({"do": "paint", "through": ["a", "b"]})",
                           R"({"do": "close", "through": ["a", "b"], "until": -4})",
                           R"({"do": "close", "through": "a"})", R"({"do": "remove"})",
                           R"({"do": "rename", "name": "a", "to": "end"})",
                           R"({"do": "name", "name": "x", "at": "a", "facing": 90})",
                           R"({"do": "route", "name": "r", "steps": ["a", "moon"]})",
                           R"({"do": "unroute", "name": "r"})", R"({"do": "pause"})"}) {
    EXPECT_TRUE(refuses([&] { edit(map, goal); }, "")) << goal;
  }
  EXPECT_EQ(map.graph().revision(), revision);
}

TEST(Editing, AStretchIsTaughtAgainInPlaceAndKeepsItsPlacesAndRules) {
  for (const bool is_backwards : {false, true}) {
    sim::Scenario scenario{.route = sim::route_of_moves({{24}}),
                           .places = {{"a", {9, 0}}, {"b", {15, 0}}}};
    furnish(scenario, 30);
    MemoryMap map = network_of(scenario);
    edit(map, R"({"do": "paint", "through": ["a", "b"], "tags": "spray", "one_way": true})");
    const std::vector<sim::Move> swerve{{3, 0.35}, {3, -0.35}, {4}, {3, -0.35}, {3, 0.35}};
    lead(scenario, map,
         sim::route_of_moves(swerve, is_backwards ? Pose2{{20, 0}, kPi} : Pose2{{4, 0}}),
         {.kind = GoalKind::teach, .replaces = true});

    const double side = is_backwards ? -1.04 : 1.04;
    EXPECT_LT(distance(where(map, map.graph().places().at("b")), {15, side}), 0.25);
    EXPECT_NEAR(
        length_with(map,
                    [](const Rules& rules) { return !rules.is_removed && !rules.tags.empty(); }),
        6, 0.3);
    EXPECT_NEAR(map::taught_length(map), 24.2, 0.2);
    scenario.start_offset = {{12, side}};
    Shift shift(scenario, map);
    ASSERT_TRUE(shift.does(R"({"do": "repeat", "to": "b"})"));
    EXPECT_LT(distance(shift.at(), {15, side}), 0.25);
    EXPECT_TRUE(shift.refuses(R"({"do": "repeat", "to": "a"})", "within the map's rules"));

    edit(map, R"({"do": "undo"})");
    EXPECT_LT(distance(where(map, map.graph().places().at("b")), {15, 0}), 0.1);
    EXPECT_NEAR(map::taught_length(map), 24, 0.1);
  }
}

TEST(Editing, AStretchThatAnotherWayJoinsIsNotReplaced) {
  MemoryMap map = taught_ring();
  const double length = map::taught_length(map);
  try {
    lead(marked_ring(), map, sim::route_of_moves({{12}}, {{2, 0}}),
         {.kind = GoalKind::teach, .replaces = true});
    ADD_FAILURE();
  } catch (const JobError& error) {
    EXPECT_NE(std::string(error.what()).find("another way joins"), std::string::npos)
        << error.what();
  }
  EXPECT_NEAR(map::taught_length(map), length + 12, 0.2);
}

TEST(Editing, AfterItsOnlyTeachIsDiscardedAMapBeginsAnew) {
  sim::Scenario scenario{.route = sim::route_of_moves({{10}})};
  furnish(scenario, 20);
  MemoryMap map;
  lead(scenario, map, sim::route_of_moves({{4}}, {{6, 0}}), {.kind = GoalKind::teach},
       Goal{.kind = GoalKind::discard});
  EXPECT_FALSE(map.graph().has_ways());
  lead(scenario, map, scenario.route, {.kind = GoalKind::teach});
  EXPECT_EQ(map::find_damage(map), std::vector<std::string>{});
  Shift shift(scenario, map);
  ASSERT_TRUE(shift.does(R"({"do": "repeat"})"));
  EXPECT_NEAR(shift.at().x, 10, 0.1);
}

TEST(Editing, ThePreviewOfManyLapsIsNoLongerThanThatOfTwo) {
  const PoseGraph& graph = taught_ring().graph();
  const auto points = [&](int laps) {
    const NetworkRoute route =
        preview_route(graph, repeat_to({"gate", "shed", "a"}, laps), {}, 0, sim::cart(), {});
    return map::line_of(graph, map::taught_layout(graph), route).size();
  };
  EXPECT_LE(points(1000), points(2));
}

}  // namespace
}  // namespace retrace::testing
