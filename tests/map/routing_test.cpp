#include "retrace/core/random.hpp"
#include "retrace/map/layout.hpp"
#include "support/refusal.hpp"
#include "support/yards.hpp"

namespace retrace::testing {
namespace {

/// A straight run of 2 m ways, last driven at `t`.
VertexId add_run(PoseGraph& graph, int ways, double t = 0) {
  const RunId run = graph.add(retrace::Run{});
  const auto first = static_cast<VertexId>(graph.vertices().size());
  for (int i = 0; i < ways; ++i) {
    const VertexId id = graph.add(Vertex{.run = run, .travelled = 2.0 * i});
    graph.set_way(id, {.length = 2, .driven_at = t});
    if (i > 0) graph.add(Edge{.from = id - 1, .to = id});
  }
  return first;
}

void join(PoseGraph& graph, VertexId from, VertexId to, double turn = 0) {
  graph.add(Edge{.from = from, .to = to, .kind = EdgeKind::spatial, .turn = turn});
}

TEST(Routing, FindsTheShortestWayOnRandomNetworks) {
  Random random(3);
  for (int trial = 0; trial < 30; ++trial) {
    PoseGraph graph;
    add_run(graph, 12);
    for (int run = 0; run < 4; ++run) {
      const VertexId first = add_run(graph, 2 + static_cast<int>(random.bits() % 8));
      join(graph, random.bits() % first, first);
      join(graph, static_cast<VertexId>(graph.vertices().size() - 1), random.bits() % first);
    }
    std::vector<double> least(graph.vertices().size(), 1e9);
    least[0] = 0;
    for (std::size_t round = 0; round < least.size(); ++round) {
      for (const Edge& edge : graph.edges()) {
        const double length = edge.kind == EdgeKind::temporal ? 2 : 0;
        least[edge.to] = std::min(least[edge.to], least[edge.from] + length);
        least[edge.from] = std::min(least[edge.from], least[edge.to] + length);
      }
    }
    const VertexId goal = random.bits() % least.size();
    const NetworkRoute route = plan_route(graph, {.stops = {{{goal}}}});
    EXPECT_GE(route.length, least[goal]);
    EXPECT_LE(route.length, least[goal] + 8) << "two turns about are worth 8 m";
    EXPECT_EQ(route.passes.back().to, Spot{goal});
    for (std::size_t i = 1; i < route.passes.size(); ++i) {
      const Spot end = route.passes[i - 1].to;
      EXPECT_TRUE(end == route.passes[i].from || graph.junction_between(end, route.passes[i].from));
    }
  }
}

TEST(Routing, PrefersAWayDrivenLatelyAndAtThisTimeOfDay) {
  constexpr double kDay = 86400;
  constexpr double kNow = 100 * kDay;
  for (const double stale : {0.0, kNow - kDay / 2}) {
    PoseGraph graph;
    add_run(graph, 11, stale);
    const VertexId detour = add_run(graph, 14, kNow - kDay);
    join(graph, 0, detour);
    join(graph, detour + 13, 10);
    RouteRequest request{.stops = {{{10}}}};
    EXPECT_EQ(plan_route(graph, request).length, 20);
    request.now = kNow;
    EXPECT_EQ(plan_route(graph, request).length, 26);
  }
}

TEST(Routing, ACarTakesNoSharpJunctionAndNothingReversesThatCannot) {
  PoseGraph graph;
  add_run(graph, 6);
  const VertexId side = add_run(graph, 3);
  join(graph, 3, side, kPi / 2);
  RouteRequest request{.stops = {{{side + 2}}}, .robot = sim::cart()};
  EXPECT_EQ(plan_route(graph, request).length, 10);
  request.robot = sim::car();
  EXPECT_TRUE(
      refuses([&] { plan_route(graph, request); }, "no taught way that a car can turn along"));
  request = {.start = {{4}}, .stops = {{{1}}}, .robot = sim::car()};
  EXPECT_EQ(plan_route(graph, request).length, 6);
  request.robot.limits.reverse_speed = 0;
  EXPECT_TRUE(refuses([&] { plan_route(graph, request); }, "needs no reversing"));
}

TEST(Layouts, RelaxationClosesTheGapThatDriftLeftInALoop) {
  constexpr VertexId kCount = 40;
  const Pose3 stride = Pose3::from_planar(arc(2, 2 * kPi / kCount));
  const UncertainPose drifting{stride * Pose3::from_planar({.yaw = 0.004}),
                               diagonal_covariance({{0.01, 0.01, 0}, {0, 0, 0.005}})};
  PoseGraph graph;
  graph.add(retrace::Run{});
  Pose3 pose;
  for (VertexId id = 0; id < kCount; ++id, pose = pose * drifting.mean) {
    graph.add(Vertex{.T_map_vertex = pose});
    if (id > 0) graph.add(Edge{.from = id - 1, .to = id, .T_from_to = drifting});
  }
  graph.add(Edge{.from = kCount - 1, .kind = EdgeKind::spatial, .T_from_to = drifting});
  EXPECT_GT(length_of(map::taught_layout(graph).back() * stride), 1);
  EXPECT_LT(length_of(map::relaxed_layout(graph).back() * stride), 0.02);
}

}  // namespace
}  // namespace retrace::testing
