#include "retrace/core/random.hpp"
#include "retrace/map/roadmap.hpp"
#include "retrace/map/site_frame.hpp"
#include "support/master.hpp"

namespace retrace::testing {
namespace {

using enum ActionStage;

TEST(Fleet, ItStopsAtTheLastReleasedNodeAndDoesNotSlowForOneReleasedInTime) {
  Member robot(ring_from_a());
  robot.run_for(1.5);
  EXPECT_EQ(robot.work().last_node, "a");
  ASSERT_TRUE(robot.takes(order_through("1", {"a", "b", "c", "d"}, 2)));
  ASSERT_TRUE(robot.run_until([&] { return robot.fleet().wants_base && robot.at().x > 4.5; }));
  ASSERT_TRUE(robot.takes(update_of(order_through("1", {"b", "c", "d"}, 2, 2))));
  ASSERT_TRUE(robot.run_until([&] { return robot.work().last_node == "b"; }));
  EXPECT_NEAR(robot.at().x, 8, 0.3);
  robot.run_for(15);
  EXPECT_GT(robot.speeds(6, 9.5).first, 0.9 * robot.speeds(6, 9.5).second);
  EXPECT_EQ(robot.speeds(12.08, 99).second, -INFINITY);
  EXPECT_NEAR(robot.at().x, 12, 0.08);
  EXPECT_EQ(robot.work().last_sequence, 4);
  EXPECT_NE(robot.command.reason.find("release"), std::string::npos);

  // The horizon may be replaced, and an order that has ended may go on.
  ASSERT_TRUE(robot.drives(update_of(order_through("1", {"c", "b"}, 2, 4), 2)));
  EXPECT_NEAR(robot.at().x, 8, 0.08);
  ASSERT_TRUE(robot.drives(update_of(order_through("1", {"b", "a"}, 2, 6), 3)));
  EXPECT_NEAR(robot.at().x, 3, 0.08);
  EXPECT_LT(distance(checked(robot.fleet().pose).position, robot.at()), 0.05);
}

TEST(Fleet, AnUpdateAtAnyMomentNeverMakesItBackUp) {
  for (const double late : {7.2, 7.7, 7.9, 7.98}) {
    Member robot(ring_from_a());
    ASSERT_TRUE(robot.takes(order_through("1", {"a", "b", "c"}, 2)));
    ASSERT_TRUE(
        robot.run_until([&] { return robot.at().x > late || robot.work().last_node == "b"; }));
    ASSERT_TRUE(robot.drives(update_of(order_through("1", {"b", "c"}, 2, 2)))) << late;
    EXPECT_GT(robot.speeds(7, 11).first, -0.01) << late;
  }
}

TEST(Fleet, EachBadOrderGetsItsErrorAndChangesNothing) {
  Member robot(ring_from_a());
  EXPECT_TRUE(
      robot.refuses(order_through("far", {"b", "c"}), "noRouteError", "m from the first node"));
  EXPECT_TRUE(
      robot.refuses(order_through("x", {"a", "moon"}), "noRouteError", "no place or junction"));
  Order order = order_through("x", {"a", "field"});
  order.nodes[1].position = {9, -3};
  order.nodes[1].map = "site";
  EXPECT_TRUE(robot.refuses(order, "noRouteError", "from the nearest taught way"));
  order.nodes[1].id = "b";
  EXPECT_TRUE(robot.refuses(order, "noRouteError", "from where the map has it"));
  order.nodes[1].map = "cellar";
  EXPECT_TRUE(robot.refuses(order, "orderError", "cellar"));
  const auto with_edge = [](const auto& change) {
    Order changed = order_through("x", {"a", "b"});
    change(changed.edges[0]);
    return changed;
  };
  EXPECT_TRUE(robot.refuses(with_edge([](OrderEdge& edge) { edge.height = 0.5; }), "orderError",
                            "too low"));
  EXPECT_TRUE(robot.refuses(with_edge([](OrderEdge& edge) { edge.id = "way-20.0-21.0"; }),
                            "noRouteError", "between its nodes"));
  EXPECT_TRUE(
      robot.refuses(with_edge([](OrderEdge& edge) { edge.line = {{3, 0}, {5, 2}, {8, 0}}; }),
                    "noRouteError", "trajectory"));
  EXPECT_TRUE(robot.refuses(with_edge([](OrderEdge& edge) { edge.corridor = {0.3, 1, true}; }),
                            "orderError", "corridor"));
  EXPECT_TRUE(robot.refuses(with_edge([](OrderEdge& edge) { edge.actions = {{"1", "fly"}}; }),
                            "orderError", "fleet.actions"));
  EXPECT_TRUE(
      robot.refuses(with_edge([](OrderEdge& edge) { edge.actions = {{"1", "startCharging"}}; }),
                    "orderError", "on an edge"));
  ASSERT_TRUE(robot.does(R"({"do": "close", "through": ["c", "d"]})"));
  EXPECT_TRUE(robot.refuses(order_through("x", {"a", "b", "d"}, 1), "noRouteError", "is closed"));

  ASSERT_TRUE(robot.drives(order_through("old", {"a"})));
  ASSERT_TRUE(robot.takes(update_of(order_through("1", {"a", "b", "c"}, 2), 5)));
  EXPECT_TRUE(robot.takes(update_of(order_through("1", {"a", "dock"}), 5)))
      << "a repeat is ignored";
  EXPECT_TRUE(robot.refuses(update_of(order_through("1", {"b", "c"}, 2, 2), 4), "orderUpdateError",
                            "update 5"));
  EXPECT_TRUE(robot.refuses(update_of(order_through("1", {"c", "b"}, 2, 4), 6), "orderUpdateError",
                            "must begin at"));
  EXPECT_TRUE(robot.refuses(update_of(order_through("1", {"b", "c"}, 2, 0), 6), "orderUpdateError",
                            "sequenceId 2"));
  EXPECT_TRUE(robot.refuses(order_through("2", {"a", "dock"}), "orderError", "has not ended"));
  ASSERT_TRUE(robot.drives(update_of(order_through("1", {"b", "a"}, 2, 2), 6)));
  EXPECT_TRUE(robot.has_passed({8, 0}));
  EXPECT_TRUE(
      robot.refuses(order_through("old", {"a", "b"}), "orderUpdateError", "has had an order"));
}

TEST(Fleet, ActionsTakeTurnsAsTheirBlockingTypesSay) {
  Member robot(ring_from_a());
  Order order = order_through("1", {"a", "b", "c", "d"});
  order.nodes[1].actions = {{"passing", "detectObject"}};
  order.edges[1].actions = {{"sweep", "detectObject"}};
  order.nodes[2].actions = {{"soft", "pick", Blocking::soft, R"({"lhd":"fork"})"},
                            {"none", "pick"},
                            {"hard", "drop", Blocking::hard}};
  order.edges[2].actions = {{"first", "pick", Blocking::soft}};
  order.nodes[3].actions = {{"rest", "wait", Blocking::hard, R"({"seconds":2})"}};
  ASSERT_TRUE(robot.takes(order));
  ASSERT_TRUE(robot.run_until([&] { return robot.at().x > 9; }));
  EXPECT_GT(robot.speeds(7, 9).first, 0.8);
  EXPECT_EQ(robot.mission().actions.size(), 2);
  EXPECT_EQ(robot.mission().tags, std::vector<std::string>{"detectObject"});
  robot.answer(checked(robot.mission().action).id);
  robot.answer("1/sweep");
  EXPECT_EQ(robot.stage_of("passing"), finished);
  EXPECT_EQ(robot.stage_of("sweep"), running);

  robot.run_for(12);
  EXPECT_NEAR(robot.at().x, 12, 0.08);
  EXPECT_TRUE(robot.mission().tags.empty());
  EXPECT_EQ(robot.stage_of("sweep"), finished);
  ASSERT_EQ(robot.mission().actions.size(), 2);
  const ActionRequest soft =
      *std::ranges::find(robot.mission().actions, "1/soft", &ActionRequest::id);
  EXPECT_EQ(soft.details + soft.place, R"({"lhd":"fork"}c)");
  robot.answer("1/soft");
  robot.run_for(1);
  EXPECT_EQ(robot.stage_of("hard"), waiting);
  robot.answer("1/none");
  robot.run_for(1);
  EXPECT_EQ(robot.stage_of("first"), waiting);
  robot.answer("1/hard");
  robot.run_for(2);
  EXPECT_EQ(checked(robot.mission().action).id, "1/first");
  EXPECT_NEAR(robot.at().x, 12, 0.08);

  // With a load half taken it does not drive on unasked.
  robot.answer("1/first", "the fork is stuck");
  robot.run_for(2);
  EXPECT_TRUE(robot.last_error().starts_with("orderActionError"));
  EXPECT_TRUE(robot.mission().is_paused);
  EXPECT_NEAR(robot.at().x, 12, 0.08);
  robot.act("stopPause");
  ASSERT_TRUE(robot.run_until([&] { return robot.stage_of("rest") == running; }));
  const double since = robot.t();
  ASSERT_TRUE(robot.run_until([&] { return !robot.work().is_active(); }));
  EXPECT_NEAR(robot.t() - since, 2, 0.25);
}

TEST(Fleet, AfterACancelItTakesAnOrderFromWhereItStandsOrFromTheLastNode) {
  Member robot(ring_from_a());
  robot.act("cancelOrder", "[]", "too early");
  EXPECT_TRUE(robot.last_error().starts_with("noOrderToCancel"));
  for (const std::string id : {"1", "2"}) {
    Order order =
        order_through(id, {robot.work().last_node.empty() ? "a" : robot.work().last_node, "d"});
    order.nodes[1].actions = {{"never", "pick", Blocking::hard}};
    const double from = robot.at().x;
    if (id == "2") {
      order.nodes[0] = {
          .id = "a", .is_released = true, .position = Vec2{3, 0}, .map = "site", .tolerance = 5};
    }
    ASSERT_TRUE(robot.takes(order));
    robot.act("cancelOrder", "[]", "too early");  // It comes again, and is ignored
    ASSERT_TRUE(robot.run_until([&] { return robot.at().x > from + 2.5; }));
    EXPECT_GT(robot.speeds(from - 0.1, 99).first, -0.01);
    robot.act("cancelOrder", "[]", "cancel " + id);
    EXPECT_EQ(robot.stage_of("cancel " + id), running);
    EXPECT_EQ(robot.stage_of("never"), failed);
    ASSERT_TRUE(robot.run_until([&] { return robot.stage_of("cancel " + id) == finished; }, 4));
    EXPECT_LT(robot.track.back().velocity.speed, 0.03);
  }
  Order order = order_through("3", {"just here", "across"});
  order.nodes[0].position = checked(robot.fleet().pose).position;
  order.nodes[1].position = {13.5, 0.1};
  order.nodes[1].yaw = kPi / 2;
  order.nodes[0].map = order.nodes[1].map = "site";
  ASSERT_TRUE(robot.drives(order));
  EXPECT_NEAR(robot.at().x, 13.5, 0.08);
  EXPECT_NEAR(robot.pose().yaw, kPi / 2, 0.05);
}

TEST(Fleet, TheOperatorAndTheLocalStopAlwaysWin) {
  Member robot(ring_from_a());
  const auto stands = [&] {
    robot.run_for(2);
    const Vec2 at = robot.at();
    robot.run_for(1);
    return distance(at, robot.at()) < 0.01;
  };
  ASSERT_TRUE(robot.takes(order_through("1", {"a", "d"})));
  robot.run_for(1);
  EXPECT_TRUE(robot.refuses(R"({"do": "repeat", "to": ["dock"]})", "the fleet commands"));
  EXPECT_TRUE(robot.refuses(R"({"do": "steer", "speed": 0.5})", "the fleet commands"));
  robot.act("startPause");
  EXPECT_TRUE(stands());
  EXPECT_EQ(robot.stage_of("startPause"), finished);
  robot.step([](Observation& observation) { observation.emergency_stop = true; });
  EXPECT_TRUE(robot.fleet().is_emergency);
  robot.act("stopPause");
  EXPECT_TRUE(stands());
  robot.step([](Observation& observation) { observation.emergency_stop = false; });
  EXPECT_FALSE(stands());

  robot.give(R"({"do": "pause"})");
  robot.act("startPause", "[]", "again");
  robot.act("stopPause", "[]", "denied");
  EXPECT_EQ(robot.stage_of("denied"), failed);
  EXPECT_TRUE(stands());
  robot.give(R"({"do": "steer", "speed": 0.2})");
  EXPECT_EQ(robot.fleet().commander, Commander::local);
  EXPECT_FALSE(robot.work().is_active());
  EXPECT_NE(robot.last_error().find("taken the robot over"), std::string::npos);
  robot.give(R"([{"do": "resume"}, {"do": "repeat", "to": ["b"]}])");
  EXPECT_TRUE(robot.refuses(order_through("2", {"a"}), "orderError", "an operator"));
  ASSERT_TRUE(robot.finishes());
  robot.run_for(2);
  EXPECT_EQ(robot.work().last_node, "b");
  ASSERT_TRUE(robot.takes(order_through("2", {"b", "d"})));
  robot.give(R"({"do": "cancel"})");
  EXPECT_EQ(robot.work().errors.back().references.at("orderId"), "2");
  EXPECT_TRUE(stands());
}

TEST(Fleet, AnOrderOutlastsAKillAndNoActionIsDoneTwice) {
  Member robot(ring_from_a());
  Order order = order_through("1", {"a", "b", "c"});
  order.nodes[1].actions = {{"load", "pick", Blocking::hard}};
  ASSERT_TRUE(robot.takes(order));
  int restarts = 0;
  const auto restart = [&] {
    robot.restart();
    robot.run_for(3);
    EXPECT_TRUE(robot.mission().is_paused);
    EXPECT_TRUE(robot.takes(order));
    robot.act("stopPause", "[]", std::to_string(++restarts));
  };
  robot.run_for(2.5);
  restart();
  ASSERT_TRUE(robot.run_until([&] { return robot.mission().action.has_value(); }));
  restart();
  EXPECT_EQ(checked(robot.mission().action).id, "1/load");
  robot.answer("1/load");
  restart();
  robot.each_step = [&] { EXPECT_FALSE(robot.mission().action); };
  ASSERT_TRUE(robot.ends_order());
  EXPECT_NEAR(robot.at().x, 12, 0.08);
}

TEST(Fleet, AnEdgeSetsTheSpeedTheCorridorAndWhichEndLeads) {
  sim::Scenario scenario = ring_from_a();
  scenario.obstacles = {{.shape = sim::disc({10, 0.1}, 0.2)}};
  Member robot(scenario);
  Order order = order_through("1", {"a", "b", "c"});
  order.knows_corridors = true;
  order.edges[0].speed = 0.5;
  ASSERT_TRUE(robot.takes(order));
  robot.run_for(45);
  EXPECT_NEAR(robot.speeds(3, 7.9).second, 0.5, 0.05);
  EXPECT_EQ(robot.command.state, DriveState::waiting)
      << "with no corridor, it keeps to the line and to its edge";
  EXPECT_LT(robot.at().x, 9);
  robot.act("cancelOrder");
  robot.run_for(1);

  order = order_through("2", {"here", "d"});
  order.nodes[0].position = checked(robot.fleet().pose).position;
  order.nodes[0].map = "site";
  order.edges[0].corridor = {.left = 1.5, .right = 0};
  ASSERT_TRUE(robot.drives(order));
  const auto y_of = [](const sim::Truth& truth) { return truth.pose.position.y; };
  EXPECT_GT(y_of(std::ranges::min(robot.track, {}, y_of)), -0.15);
  EXPECT_NEAR(y_of(std::ranges::max(robot.track, {}, y_of)), 1.2, 0.35);

  order = order_through("3", {"d", "c"});
  order.edges[0].reverses = true;
  ASSERT_TRUE(robot.drives(order));
  EXPECT_NEAR(robot.pose().yaw, 0, 0.1);
}

TEST(Fleet, ItIsToldWhereItIsAndChargesOnlyAtACharger) {
  sim::Scenario scenario = marked_ring();
  scenario.places.push_back({"plug", {5, 0}, true, true});
  scenario.battery = {.range = 500, .level = 0.15};
  scenario.settings.fleet.T_site_map = {{100, 50}, kPi / 2};
  Member robot(ring_from_a(scenario), network_of(scenario));
  robot.act("initPosition", R"([{"key": "x", "value": 100}, {"key": "y", "value": "53"},
                                {"key": "theta", "value": 1.57}, {"key": "lastNodeId", "value": "a"}])");
  ASSERT_TRUE(robot.run_until([&] { return robot.stage_of("initPosition") == finished; }, 10))
      << robot.last_error();
  EXPECT_LT(distance(checked(robot.fleet().pose).position, {100, 53}), 0.05);
  robot.act("initPosition", R"([{"key": "x", "value": 0}, {"key": "y", "value": 0}])", "far off");
  EXPECT_EQ(robot.stage_of("far off"), failed);
  robot.act("startCharging");
  EXPECT_EQ(robot.stage_of("startCharging"), failed);
  robot.run_for(5);
  EXPECT_NEAR(robot.at().x, 3, 0.01) << "only the master sends it to charge";

  Order order = order_through("1", {"a", "plug"});
  order.nodes[1].actions = {{"plug in", "startCharging"}};
  ASSERT_TRUE(robot.drives(order));
  EXPECT_TRUE(robot.work().is_charging);
  ASSERT_TRUE(robot.drives(order_through("2", {"plug", "b"})));
  EXPECT_FALSE(robot.work().is_charging);
}

TEST(Fleet, AMapIsSwitchedOnlyAtRestAtTheEndOfTheBase) {
  Member robot(ring_from_a());
  ASSERT_TRUE(robot.takes(order_through("1", {"a", "b", "c"}, 2)));
  robot.act("enableMap");
  ASSERT_TRUE(robot.run_until([&] { return robot.stage_of("enableMap") == running; }));
  EXPECT_NEAR(robot.at().x, 8, 0.08);
  EXPECT_FALSE(robot.fleet().is_moving);
  EXPECT_TRUE(robot.refuses(update_of(order_through("1", {"b", "c"}, 2, 2)), "orderError",
                            "being switched"));
}

// A master that has imported the layout walks it at random, and releases one edge at a time.
TEST(Fleet, ItKeepsToTheReleasedWaysOfARandomWalk) {
  for (const std::uint64_t seed : {1, 2}) {
    Member robot(ring_from_a());
    const map::Roadmap roads = map::roadmap_of(robot.map.graph());
    const map::SiteFrame frame(robot.map, {});
    Random random(seed);
    auto at = static_cast<std::size_t>(std::ranges::find(roads.nodes, "a", &map::RoadNode::id) -
                                       roads.nodes.begin());
    std::vector<std::vector<Vec2>> released;
    robot.each_step = [&] {
      const Vec2 here = checked(robot.fleet().pose).position;
      const auto is_near = [here](const std::vector<Vec2>& line) {
        return std::ranges::any_of(line,
                                   [here](Vec2 point) { return distance(point, here) < 0.35; });
      };
      if (std::ranges::none_of(released, is_near))
        throw std::runtime_error("it has left the released ways");
    };
    const map::Roadmap::Way* last = nullptr;
    for (std::uint32_t update = 0; update < 20; ++update) {
      const map::Roadmap::Way* way = nullptr;
      while (way == nullptr || (way->from != at && way->to != at) ||
             (way == last && random.uniform() < 0.8))
        way = &roads.ways[random.bits() % roads.ways.size()];
      last = way;
      const std::size_t to = way->from == at ? way->to : way->from;
      const Pass pass =
          way->from == at ? Pass{way->span.from, way->span.to} : Pass{way->span.to, way->span.from};
      Order order = update_of(
          order_through("walk", {roads.nodes[at].id, roads.nodes[to].id}, 2, 2 * update), update);
      order.edges[0].id = map::id_of_way(pass);
      order.knows_corridors = true;
      released.push_back(frame.line_of({pass}, 0.1));
      ASSERT_TRUE(robot.takes(order)) << order.nodes[1].id;
      const double notice = random.uniform(-1, 4);
      ASSERT_TRUE(robot.run_until([&] {
        return !robot.work().is_active() ||
               (robot.work().order.edges.size() == 1 &&
                distance(checked(robot.fleet().pose).position, released.back().back()) < notice);
      })) << order.nodes[1].id;
      ASSERT_EQ(robot.last_error(), "");
      released.erase(released.begin(), released.end() - 1);
      at = to;
    }
  }
}

TEST(Fleet, ACarTakesOnlyWhatItCanTurnAlong) {
  const sim::Scenario scenario = ring(sim::car());
  Member robot(scenario, network_of(scenario));
  Order order = order_through("1", {"here", "shed", "gate"});
  order.nodes[0].position = robot.at();
  order.nodes[0].map = order.nodes[1].map = "site";
  order.nodes[1].position = {25, 7};
  order.nodes[1].yaw = kPi / 2;
  EXPECT_TRUE(robot.refuses(order, "orderError", "cannot turn there"));
  order.nodes[1].yaw = kPi;
  EXPECT_TRUE(robot.refuses(order, "orderError", "cannot turn to"));
  order.nodes[1].yaw = 0;
  ASSERT_TRUE(robot.drives(order));
  EXPECT_TRUE(robot.has_passed({25, 7}));
  EXPECT_LT(distance(robot.at(), {3, 14}), 0.15);
}

}  // namespace
}  // namespace retrace::testing
