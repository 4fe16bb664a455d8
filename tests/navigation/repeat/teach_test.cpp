#include <bit>

#include "navigation/repeat/sites.hpp"
#include "retrace/core/points.hpp"

namespace retrace::testing {
namespace {

/// How many points of the submaps stand above the ground within a shape of the map's frame.
int points_within(const Map& map, const sim::Shape& shape) {
  int count = 0;
  for (VertexId id = 0; id < map.graph().vertices().size(); ++id) {
    const PointTransform to_map(map.graph().vertices()[id].T_map_vertex);
    const Submap submap = map.submap(id);
    for (const Point3f& point : submap.points) {
      const bool stands = submap.terrain.cells.empty() || point.z > 0.25;
      count += static_cast<int>(stands && shape.distance_to(from_above(to_map(point))) < 0.1);
    }
  }
  return count;
}

class Teaching : public WithEitherScanner {};
INSTANTIATE_TEST_SUITE_P(Each, Teaching, both_scanners());

TEST_P(Teaching, ForgetsPeopleWhoWalkedByAndKeepsAPost) {
  sim::Scenario scenario = yard(GetParam(), {{.length = 12}});
  const sim::Shape post = sim::disc({6, -2.2}, 0.08);
  scenario.world.push_back({post});
  scenario.teach_only = {
      {.shape = sim::disc({12, 1.5}, 0.25), .height = 1.8, .velocity = {-1.2, 0}},
      {.shape = sim::disc({-2, -1.2}, 0.25), .height = 1.8, .velocity = {1.25, 0}}};
  const MemoryMap map = taught(scenario);
  EXPECT_EQ(points_within(map, sim::box({{6, 1.5}}, {12, 0.5})), 0);
  EXPECT_EQ(points_within(map, sim::box({{4, -1.2}}, {10, 0.5})), 0);
  EXPECT_GT(points_within(map, post), 2);
}

TEST_P(Teaching, ADoorThatOpenedIsAnObstacleWhenItIsShutAgain) {
  sim::Scenario scenario = yard(GetParam(), {{.length = 10}});
  const sim::Shape door = sim::box({{7, 0}}, {0.1, 1.2});
  scenario.teach_only = {{.shape = door, .vanishes = 4.5}};
  scenario.obstacles = {{door}};
  const sim::Result result = sim::repeat(scenario, taught(scenario));
  EXPECT_EQ(result.outcome, sim::Outcome::arrived) << result.reason;
  EXPECT_GT(result.least_clearance, 0.25);
}

TEST_P(Teaching, TheSameInputGivesTheSameBitsInMapPosesAndCommands) {
  sim::Scenario scenario = yard(GetParam(), {{.length = 6, .turn = 0.4}});
  scenario.obstacles = {{sim::disc({3.5, 0.9}, 0.2)}};
  const auto bits_of_a_drive = [&] {
    std::vector<std::uint64_t> bits;
    const auto note = [&](auto... values) {
      (bits.push_back(std::bit_cast<std::uint64_t>(double{values})), ...);
    };
    const MemoryMap map = taught(scenario);
    for (const auto [x, y, z] : map.submap(0).points) note(x, y, z);
    sim::repeat(scenario, map, [&](const sim::Step& step) {
      const auto [at, turn] = step.status.estimate.T_map_robot.value_or(Pose3{});
      note(at.x, at.y, at.z, turn.z, step.command.speed, step.command.turn_rate);
    });
    return bits;
  };
  const std::vector<std::uint64_t> first = bits_of_a_drive();
  EXPECT_TRUE(first == bits_of_a_drive());
  ++scenario.settings.seed;
  EXPECT_FALSE(first == bits_of_a_drive());
}

}  // namespace
}  // namespace retrace::testing
