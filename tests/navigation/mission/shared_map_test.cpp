#include "retrace/map/roadmap.hpp"
#include "retrace/map/site_frame.hpp"
#include "support/master.hpp"

namespace retrace::testing {
namespace {

TEST(SiteFrame, ItHasNoGapAtAMergeAndStaysAsTheMapGrows) {
  sim::Scenario scenario = marked_ring();
  std::erase_if(scenario.places, [](const sim::Place& place) { return place.name == "shed"; });
  scenario.branches.clear();
  const MemoryMap loop = network_of(scenario);
  PoseGraph grown;
  // The same network, as odometry that turns 0.1° too far in each metre would have left it.
  const PoseGraph& whole = taught_ring().graph();
  for (const retrace::Run& run : whole.runs()) grown.add(run);
  for (Vertex vertex : whole.vertices()) {
    vertex.T_map_vertex =
        Pose3::from_planar({{0.01 * vertex.travelled, 0}, 0.002 * vertex.travelled}) *
        vertex.T_map_vertex;
    grown.add(vertex);
  }
  for (const Edge& edge : whole.edges()) grown.add(edge);
  const map::Layout layout = map::site_layout(grown);
  for (const Edge& edge : grown.edges()) {
    if (edge.kind != EdgeKind::spatial) continue;
    const Pose2 gap =
        between((layout[edge.from] * edge.T_from_to.mean).planar(), layout[edge.to].planar());
    EXPECT_LT(norm(gap.position) + std::abs(gap.yaw), 1e-6);
  }
  const map::Layout before = map::site_layout(loop.graph());
  const map::Layout after = map::site_layout(whole);
  EXPECT_TRUE(std::equal(before.begin(), before.end(), after.begin()));
  for (const map::Roadmap::Way& way : map::roadmap_of(loop.graph()).ways)
    EXPECT_TRUE(map::way_called(whole, map::id_of_way({way.span.from, way.span.to})));
}

TEST(SharedMap, AWiderRobotWithAnotherLaserDrivesItButForWhatItDoesNotFit) {
  sim::Scenario scenario = marked_ring();
  for (const double y : {-0.6, 0.6})
    scenario.world.push_back({.shape = sim::box({{13.5, y}}, {0.3, 0.2})});
  scenario.mount_error.yaw = 0.04;
  const MemoryMap taught = network_of(scenario);
  scenario.mount_error = {};
  Member twin(ring_from_a(scenario), taught);
  ASSERT_NEAR(taught.graph().calibrations().at(0).mount_yaw.value, 0.04, 0.01);
  EXPECT_NEAR(checked(twin.scenario.settings.memory->sensors).mount_yaw.value, 0, 0.005);
  EXPECT_TRUE(twin.drives(order_through("1", {"a", "d"})));

  scenario.robot.footprint = Footprint::box(-0.6, 0.6, 0.6);
  scenario.robot.T_robot_sensor = Pose3::from_planar({{0.5, 0.1}, 0.3});
  scenario.laser.beams = 540;
  scenario.laser.field_of_view = 1.5 * kPi;
  Member robot(ring_from_a(scenario), taught);
  EXPECT_TRUE(robot.refuses(order_through("1", {"a", "d"}), "noRouteError", "too narrow"));
  ASSERT_TRUE(robot.drives(order_through("1", {"a", "b"})));
  EXPECT_LT(distance(robot.at(), {8, 0}), 0.08);
  ASSERT_TRUE(robot.does(R"({"do": "repeat", "to": ["shed"]})", 300));
  EXPECT_TRUE(robot.has_passed({9, 7}));
}

TEST(SharedMap, WhatTheTeachOnlyPassedIsNotDrivenThroughByAWiderRobot) {
  sim::Scenario scenario = marked_ring();
  scenario.world.push_back({.shape = sim::box({{10, 0.55}}, {0.2, 0.2})});
  const MemoryMap taught = network_of(scenario);
  scenario.robot.footprint = Footprint::box(-0.6, 0.6, 0.7);
  Shift robot(ring_from_a(scenario), taught);
  EXPECT_TRUE(robot.does(R"({"do": "repeat", "to": ["d"]})"));

  // Nor does a door that it just fits hold it up.
  scenario = marked_ring();
  for (const double y : {-0.88, 0.94})
    scenario.world.push_back({.shape = sim::box({{10, y}}, {0.2, 0.2})});
  const MemoryMap with_door = network_of(scenario);
  scenario.robot.footprint = Footprint::box(-0.6, 0.6, 0.7);
  EXPECT_TRUE(Member(ring_from_a(scenario), with_door).drives(order_through("1", {"a", "d"})));
}

}  // namespace
}  // namespace retrace::testing
