#include "cli/program.hpp"
#include "retrace/sim/ray_caster.hpp"

namespace retrace::testing {
namespace {

const std::string kCartOnLink = " --robot examples/robots/cart.yaml --link stdio";

/// Has teach.jsonl and drive.jsonl, the logs of a short simulated teach and repeat, in logs/.
class RecordedProgram : public Program {
 protected:
  void SetUp() override {
    write("room.yaml", R"(
route: {moves: [{length: 7}, {length: 3, turn: 1}]}
laser: {beams: 360}
world:
  - wall: [[-2, -3], [12, -3], [13, 6], [3, 7], [-2, 3], [-2, -3]]
  - {box: [1, 2], at: [3, 4], yaw: 0.3}
obstacles: [{disc: 0.2, along: 4.5, left: 0.3}]
)");
    ASSERT_TRUE(succeeds("sim room.yaml --record --out logs"));
  }
};

TEST_F(Program, TheDemoNeedsNoFilesAndNamesItsReport) {
  const Finished demo = run("demo");
  ASSERT_EQ(demo.status, 0) << demo.err;
  EXPECT_EQ(demo.err, "") << "no progress bar without a terminal";
  EXPECT_TRUE(holds(demo.out, "retrace-demo/report.html"));
  EXPECT_TRUE(holds(read("retrace-demo/report.html"), "data-corridor=\"M"));
  EXPECT_EQ(figure("retrace-demo/summary.json", "obstacles_passed"), 4);
  EXPECT_GT(figure("retrace-demo/summary.json", "least_clearance"), 0.2);
  EXPECT_LT(figure("retrace-demo/summary.json", "free_lateral_rmse"), 0.05);
}

TEST_F(Program, The3dDemoDrivesThroughGrassAndRoundTheCrateInIt) {
  if (!sim::RayCaster::is_available()) {
    EXPECT_TRUE(refuses("demo --3d", "libembree-dev"));
    return;
  }
  ASSERT_TRUE(succeeds("demo --3d --out out"));
  EXPECT_EQ(figure("out/summary.json", "obstacles_passed"), 2);
  EXPECT_EQ(figure("out/summary.json", "false_stops"), 0);
  EXPECT_GT(figure("out/summary.json", "least_clearance"), 0.2);
}

TEST_F(Program, TheShortExamplesArriveAndRecordNothingUnasked) {
  EXPECT_TRUE(succeeds("sim examples/scenarios/car-park.yaml"));
  EXPECT_TRUE(succeeds("sim examples/scenarios/mishaps.yaml"));
  EXPECT_TRUE(succeeds("sim examples/scenarios/senses.yaml"));
  EXPECT_FALSE(exists("report.html") || exists("retrace-demo"));
}

TEST_F(Program, ADriveThatFailsStillReportsAndExitsWithOne) {
  write("shut.yaml", R"(
mode: follow
time_limit: 8
route: {moves: [{length: 8}]}
obstacles: [{box: [0.2, 9], along: 4}]
)");
  const Finished shut = run("sim shut.yaml --json --out out");
  EXPECT_EQ(shut.status, 1);
  EXPECT_TRUE(holds(shut.err, "timed out"));
  EXPECT_EQ(shut.out, read("out/summary.json"));
}

TEST_F(Program, BadUsageAndBadFilesGetOneLine) {
  write("route.csv", "x,y\n0,0\n5,0\n");
  write("empty", "");
  write("junk.clf", std::string("\x01\x02\x00\xff", 4));
  write("config.yaml", "margin: 0.2\ncorridorr: 1\n");
  write("robot.yaml", "footprint: [[1, 1], [-1, 1], [0, -1]]\nlimits: {speed: -1}\n");
  write("wall.yaml", "route: {moves: [{length: 8}]}\nworld: [{box: [0.2, 9], along: 4}]\n");
  const std::string follow = "follow route.csv" + kCartOnLink;
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"fly", "unknown command fly"},
      {"follow route.csv --link stdio", "--robot"},
      {"follow route.csv --robot robot.yaml --link stdio", "robot.yaml:2"},
      {"follow route.csv --robot examples/robots/cart.yaml --link ros1", "stdio or ros2"},
      {"follow absent.csv" + kCartOnLink, "absent.csv"},
      {"follow 'two\nlines.csv'" + kCartOnLink, "lines.csv"},
      {follow + " --config config.yaml", "config.yaml:2"},
      {follow + " --set margin", "name=value"},
      {follow + " --set margn=1", "did you mean margin"},
      {follow + " --margin -1", "--margin"},
      {follow + " --corridor nan", "--corridor"},
      {follow + " --speed 0", "--speed"},
      {follow + " --seed -1", "--seed"},
      {follow + " --out ''", "path is empty"},
      {follow + " --out empty", "empty"},
      {"teach --map new.retrace", "either a log or --link"},
      {"teach absent.clf --map new.retrace", "absent.clf"},
      {"teach empty --map new.retrace", "empty"},
      {"teach junk.clf --map new.retrace", "junk.clf"},
      {"repeat --map route.csv" + kCartOnLink, "route.csv"},
      {"repeat --map absent.retrace" + kCartOnLink, "absent.retrace"},
      {"sim empty", "empty"},
      {"sim wall.yaml", "wall.yaml: the teach runs into something"},
      {"sim wall.yaml --record", "--out"}};
  for (const auto& [arguments, words] : mistakes)
    EXPECT_TRUE(refuses(arguments, words)) << arguments;
  EXPECT_FALSE(exists("new.retrace"));
}

TEST_F(Program, FollowAnswersEveryLineAndWritesNothingElse) {
  write("route.csv", "x,y\n630000,4830000\n630005,4830000\n");
  const std::string rest =
      R"(,"pose":[630000.01,4830000.02,0],"scan":{"angle_min":-3,"angle_increment":1,)"
      R"("range_min":0.1,"range_max":9,"ranges":[null,null,null,null,null,null,null]}})"
      "\n";
  write("in", R"({"t":0)" + rest + "nonsense\n" + R"({"t":0.1)" + rest);
  const Finished follow = run("follow route.csv --speed 9 --json --out out <in" + kCartOnLink);
  EXPECT_EQ(follow.status, 0);
  EXPECT_EQ(line_count(follow.out), 3);
  EXPECT_TRUE(holds(follow.err, "its limit of 1.25 m/s"));
  EXPECT_TRUE(holds(follow.err, read("out/summary.json")));
  EXPECT_TRUE(holds(read("out/trajectory.csv"), "\n1,0.100000,630000.01000,4830000.02000,"));
}

TEST_F(RecordedProgram, TheSameInputAndSeedGiveTheSameBytes) {
  ASSERT_TRUE(succeeds("sim room.yaml --out again"));
  EXPECT_TRUE(read("again/report.html") == read("logs/report.html"));
  EXPECT_TRUE(read("again/truth.csv") == read("logs/truth.csv"));
  ASSERT_TRUE(succeeds("sim room.yaml --out other --seed 2"));
  EXPECT_FALSE(read("other/truth.csv") == read("logs/truth.csv"));

  const std::string robot = " --robot examples/robots/cart.yaml";
  ASSERT_TRUE(succeeds("teach logs/teach.jsonl --map a.retrace --out a" + robot));
  ASSERT_TRUE(succeeds("teach --map b.retrace --out b <logs/teach.jsonl" + kCartOnLink));
  EXPECT_EQ(line_count(read("a/trajectory.csv")), line_count(read("logs/teach.jsonl")) + 1);
  EXPECT_TRUE(read("a/trajectory.csv") == read("b/trajectory.csv"));

  const Finished first = run("repeat --map a.retrace --out a <logs/drive.jsonl" + kCartOnLink);
  const Finished second = run("repeat --map b.retrace --out b <logs/drive.jsonl" + kCartOnLink);
  EXPECT_EQ(first.status, 0);
  EXPECT_TRUE(holds(first.out, "driving"));
  EXPECT_TRUE(first.out == second.out);
  EXPECT_TRUE(read("a/trajectory.csv") == read("b/trajectory.csv"));
}

TEST_F(RecordedProgram, LocalizeFindsTheDriveOnItsOwnMapOnly) {
  ASSERT_TRUE(succeeds("teach logs/teach.jsonl --map site.retrace"));
  ASSERT_TRUE(succeeds("localize logs/drive.jsonl --map site.retrace --out out"));
  EXPECT_GT(figure("out/summary.json", "localized_percent"), 70);

  write("field.yaml", "mode: follow\nroute: {moves: [{length: 2}]}\n");
  ASSERT_TRUE(succeeds("sim field.yaml --record --out field"));
  const Finished elsewhere = run("localize field/drive.jsonl --map site.retrace");
  EXPECT_EQ(elsewhere.status, 1);
  EXPECT_TRUE(holds(elsewhere.err, "never localized"));
}

TEST_F(RecordedProgram, AnMcapIsWrittenOnRequestButNeverOverAFile) {
  ASSERT_TRUE(succeeds("teach logs/teach.jsonl --map site.retrace --mcap teach.mcap"));
  ASSERT_TRUE(succeeds("sim room.yaml --mcap drive.mcap"));
  const std::string bag = read("drive.mcap");
  EXPECT_TRUE(read("teach.mcap").starts_with("\x89MCAP"));
  EXPECT_TRUE(succeeds("localize drive.mcap --map site.retrace"));
  EXPECT_TRUE(refuses("localize drive.mcap --map site.retrace --mcap drive.mcap", "exists"));
  EXPECT_TRUE(read("drive.mcap") == bag);
}

TEST_F(RecordedProgram, ARefusedTeachLeavesEveryFileAsItWas) {
  ASSERT_TRUE(succeeds("teach logs/teach.jsonl --map site.retrace --out out"));
  const std::string map = read("site.retrace");
  const std::string trajectory = read("out/trajectory.csv");
  const std::string log = read("logs/teach.jsonl");
  write("empty.jsonl", "");
  write("no-scans.jsonl", "{\"t\": 0}\n{\"t\": 1}\n");

  EXPECT_TRUE(refuses("teach empty.jsonl --map site.retrace --out out", "empty.jsonl"));
  EXPECT_TRUE(refuses("teach no-scans.jsonl --map site.retrace --out out", "no-scans.jsonl"));
  EXPECT_TRUE(refuses("teach logs/drive.jsonl --map logs/teach.jsonl", "teach.jsonl"));
  EXPECT_TRUE(refuses("teach no-scans.jsonl --map new.retrace --out out", "no-scans.jsonl"));
  EXPECT_TRUE(read("site.retrace") == map);
  EXPECT_TRUE(read("out/trajectory.csv") == trajectory);
  EXPECT_TRUE(read("logs/teach.jsonl") == log);
  EXPECT_FALSE(exists("new.retrace"));
}

}  // namespace
}  // namespace retrace::testing
