#include "cli/program.hpp"

namespace retrace::testing {
namespace {

constexpr const char* kCartFile = " --robot examples/robots/cart.yaml";

/// A lane is in the map, and a lay-by beside it in bay/teach.jsonl.
class Networks : public Program {
  void SetUp() override {
    const std::string world = R"(
laser: {beams: 360}
world: [{box: [1, 2], at: [0, 4]}, {box: [2, 1], at: [5, -4], yaw: 0.4}, {disc: 0.5, at: [7, 5]},
        {box: [1, 3], at: [13, 1]}, {box: [1.5, 1], at: [-4, -2]}, {box: [1, 1], at: [10, -3.5]}]
)";
    write("lane.yaml", "route: {moves: [{length: 9}]}" + world);
    write("bay.yaml",
          "route: {from: [1, 0, 0], moves: [{length: 1.5, turn: 0.6}, "
          "{length: 3, turn: -1.2}, {length: 1.5, turn: 0.6}]}" +
              world);
    ASSERT_TRUE(succeeds("sim lane.yaml --record --out lane"));
    ASSERT_TRUE(succeeds("sim bay.yaml --record --out bay"));
    ASSERT_TRUE(succeeds(std::string("teach lane/teach.jsonl --map yard.retrace") + kCartFile));
  }

 protected:
  double inspected(std::string_view key) const {
    write("inspected.json", run("inspect yard.retrace --json").out);
    return figure("inspected.json", key);
  }
};

TEST_F(Networks, ALogBranchesFromTheMapAndMergesBack) {
  ASSERT_TRUE(
      succeeds(std::string("teach bay/teach.jsonl --map yard.retrace --merge") + kCartFile));
  EXPECT_EQ(inspected("teaches"), 2);
  EXPECT_EQ(inspected("edges"), inspected("vertices"));
  EXPECT_TRUE(succeeds("map check yard.retrace"));
  EXPECT_TRUE(succeeds("map export yard.retrace first.csv --teach 1"));
  EXPECT_TRUE(refuses("map export yard.retrace third.csv --teach 3", "from 1 to 2"));
}

TEST_F(Networks, ATeachGradesItselfInItsSummaryAndItsReport) {
  EXPECT_TRUE(holds(run("inspect yard.retrace --json").out, R"("grade": "good")"));
  write("bare.yaml",
        "route: {moves: [{length: 6}]}\nworld: [{wall: [[-60, 2], [60, 2]]}, {wall: [[-60, -1], "
        "[60, -1]]}]\n");
  run("sim bare.yaml --record --out bare");
  const Finished taught =
      run(std::string("teach bare/teach.jsonl --map bare.retrace --out out") + kCartFile);
  EXPECT_TRUE(holds(taught.out, "At 0–6 m. Nothing in view fixes the place")) << taught.out;
  EXPECT_TRUE(holds(read("out/summary.json"), R"("weakness": "featureless")"));
  EXPECT_TRUE(holds(read("out/report.html"), "Weak stretches"));
}

TEST_F(Networks, ALogThatTurnsOutBadLeavesTheMapAsItWas) {
  const double vertices = inspected("vertices");
  const std::string log = read("bay/teach.jsonl");
  write("bad.jsonl", log + "{\"t\": \"late\"}\n" + log);
  EXPECT_TRUE(refuses(std::string("teach bad.jsonl --map yard.retrace") + kCartFile, "bad.jsonl"));
  EXPECT_EQ(inspected("vertices"), vertices);
  EXPECT_TRUE(succeeds("map check yard.retrace"));
  EXPECT_TRUE(refuses("teach bay/teach.jsonl --map yard.retrace", "give both the same --robot"));
}

TEST_F(Networks, PlacesAreNamedPaintedAnchoredAndExportedAsText) {
  ASSERT_TRUE(succeeds("map name yard.retrace '<b>\"Shed\"</b>' --at 6,0.5"));
  EXPECT_TRUE(holds(run("map places yard.retrace").out, "at 6.00,"));
  EXPECT_TRUE(refuses("map name yard.retrace far --at 6,50", "from the nearest taught way"));
  EXPECT_TRUE(refuses("map name yard.retrace end 2", "always means"));
  EXPECT_TRUE(holds(run("map paint yard.retrace start 2 --speed 0.4 --corridor 1").out, "4."));
  EXPECT_TRUE(refuses("map paint yard.retrace start nowhere --speed 1", "no place called"));
  EXPECT_TRUE(refuses("map export yard.retrace yard.geojson", "map anchor"));
  EXPECT_TRUE(refuses("map anchor yard.retrace start=47,8 end=48,8", "fixes no heading"));
  ASSERT_TRUE(succeeds("map anchor yard.retrace start=47,8 end=47.00008096,8"));
  ASSERT_TRUE(succeeds("map export yard.retrace yard.geojson"));
  EXPECT_TRUE(holds(read("yard.geojson"),
                    R"(<b>\"Shed\"</b>"},"geometry":{"type":"Point","coordinates":[8.0000000)"));
  write("route.json", run("inspect yard.geojson --json").out);
  EXPECT_NEAR(figure("route.json", "length"), 9, 0.1);
  EXPECT_TRUE(succeeds("map unname yard.retrace '<b>\"Shed\"</b>'"));
  EXPECT_TRUE(holds(run("map prune yard.retrace --json").out, "\"dropped\": 0"));
}

TEST_F(Networks, GoalsComeFromArgumentsAFileAndTheLink) {
  const std::string link = std::string(" --map yard.retrace --link stdio") + kCartFile;
  EXPECT_TRUE(refuses("repeat --to moon" + link, "no place called \"moon\""));
  EXPECT_TRUE(holds(run("repeat --near start --to 2+0.5" + link + " <lane/drive.jsonl").out,
                    "\"length\":4."));
  write("goals.yaml", "- {do: name, name: dock, at: start}\n- {do: wait, seconds: 100}\n");
  write("lines.jsonl",
        R"({"t": -1, "goals": [{"do": "cancel", "goal": 2}, {"do": "repeat", "id": 7}]})"
        "\n" +
            read("lane/drive.jsonl"));
  const std::string answers = run("mission --goals goals.yaml" + link + " <lines.jsonl").out;
  EXPECT_TRUE(holds(answers, R"({"id":2,"do":"wait","stage":"cancelled"})"));
  EXPECT_TRUE(holds(answers, R"({"id":7,"do":"repeat","stage":"done","residual":{)"));
  EXPECT_EQ(inspected("places"), 1);
  write("goals.yaml", "- {do: wait}\n- {do: repeat, near: dock}\n");
  EXPECT_TRUE(refuses("mission --goals goals.yaml" + link, "goals.yaml:2"));
}

}  // namespace
}  // namespace retrace::testing
