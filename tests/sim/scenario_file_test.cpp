#include "retrace/sim/scenario_file.hpp"

#include <gtest/gtest.h>

#include "retrace/sim/routes.hpp"
#include "retrace/sim/scoring/encounters.hpp"
#include "support/refusal.hpp"
#include "support/scratch.hpp"

namespace retrace::sim {
namespace {

void ignore_notice(const std::string& /*line*/) {}

Scenario parse_scenario(const std::string& text) {
  return read_scenario(Yaml::parse(text, "s.yaml"), ignore_notice);
}

Scenario example(const std::string& name) {
  return read_scenario(Yaml::read(RETRACE_EXAMPLES "/scenarios/" + name), ignore_notice);
}

TEST(ScenarioFile, PlacesShapesInTheRoutesFrame) {
  const Scenario scenario = parse_scenario(R"(
mode: follow
seed: 7
settings: {margin: 0.2}
laser: {beams: 90}
route: {from: [1, 1, 0], moves: [{turn: 1.5707963}, {length: 10}]}
obstacles: [{disc: 0.4, along: 6, left: 0.5, appears: 2, velocity: [0.5, 0]}]
faults: [{kind: Clock_Jump, at: 3, size: -9}]
)");
  EXPECT_EQ(scenario.mode, Mode::follow);
  EXPECT_EQ(scenario.settings.seed, 7);
  EXPECT_EQ(scenario.settings.margin, 0.2);
  EXPECT_EQ(scenario.laser.beams, 90);
  EXPECT_FALSE(scenario.spinning_lidar);
  EXPECT_NEAR(distance(scenario.obstacles.at(0).shape_at(4).points[0], {1.5, 7}), 0, 1e-6);
  EXPECT_EQ(scenario.faults.at(0).kind, Fault::Kind::clock_jump);
}

TEST(ScenarioFile, FindsItsRouteAndGridBesideIt) {
  const testing::Scratch folder;
  folder.write("site/route.csv", "x,y,yaw\n0,0,0\n1,0,0\n2,0,0\n");
  folder.write("site/grid.pgm", "P2\n2 1\n255\n0 254\n");
  folder.write("site/grid.yaml",
               "image: grid.pgm\nresolution: 1\norigin: [0, 3, 0]\nnegate: 0\n"
               "occupied_thresh: 0.65\nfree_thresh: 0.196\n");
  const Scenario scenario = read_scenario(
      Yaml::read(folder.write("site/s.yaml", "route: route.csv\nworld: [{grid: grid.yaml}]\n")),
      ignore_notice);
  EXPECT_NEAR(length_of(scenario.route), 2, 1e-9);
  EXPECT_EQ(scenario.world.size(), 4);
}

TEST(ScenarioFile, RefusesMistakesByLineAndCause) {
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"obstacle: []", "obstacle"},
      {"laser: {beam: 3}", "did you mean laser.beams"},
      {"period: 0", "period is 0"},
      {"settings: {margin: -1}", "margin is -1"},
      {"world: [{disc: 1}]", "needs a place"},
      {"world: [{disc: -1, at: [0, 0]}]", "-1"},
      {"world: [{disc: 1, box: [1, 1], at: [0, 0]}]", "exactly one of disc, box"},
      {"world: [{disc: 1, along: 11}]", "along"},
      {"world: [{wall: [[0, 0]]}]", "at least 2 points"},
      {"world: [{wall: [[0, 0], [0, 0]]}]", "repeats"},
      {"world: [{disc: 1, at: [0, 0], form: rock}]", "block or tree"},
      {"world: [{scatter: 3, disc: [2, 1]}]", "smaller number first"},
      {"world: [{scatter: 2.5, disc: 1}]", "whole number"},
      {"faults: [{kind: fire, at: 1}]", "silent_lidar"}};
  for (const auto& mistake : mistakes) {
    const auto parse = [&] { parse_scenario("route: {moves: [{length: 10}]}\n" + mistake.first); };
    EXPECT_TRUE(testing::refuses(parse, "s.yaml:2")) << mistake.first;
    EXPECT_TRUE(testing::refuses(parse, mistake.second)) << mistake.first;
  }
  EXPECT_TRUE(testing::refuses([] { parse_scenario("mode: follow"); }, "route"));
}

TEST(ScenarioFile, TheFieldScenariosAreAsTheDocsSay) {
  const Scenario loop = example("flat-loop.yaml");
  EXPECT_NEAR(length_of(loop.route), 300, 5);
  EXPECT_EQ(find_encounters(loop).size(), 10);
  const Scenario valley = example("valley.yaml");
  EXPECT_NEAR(length_of(valley.route), 550, 5);
  EXPECT_EQ(find_encounters(valley).size(), 11);
}

}  // namespace
}  // namespace retrace::sim
