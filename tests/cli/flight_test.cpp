#include "cli/program.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/formats/flight/reader.hpp"

namespace retrace::testing {
namespace {

/// Has logs/teach.jsonl and logs/drive.jsonl, of a short simulated teach and repeat.
class Flights : public Program {
 protected:
  void SetUp() override {
    write("yard.yaml", R"(
route: {moves: [{length: 8}]}
laser: {beams: 360}
world:
  - wall: [[-2, -3], [12, -3], [13, 6], [3, 7], [-2, 3], [-2, -3]]
obstacles: [{disc: 0.2, along: 4.5, left: 0.3}]
)");
    ASSERT_TRUE(succeeds("sim yard.yaml --record --out logs"));
    ASSERT_TRUE(succeeds("teach logs/teach.jsonl --map yard.map" + robot_));
    steps_ = line_count(read("logs/drive.jsonl"));
  }

  Finished repeat(const std::string& more, const std::string& log = "logs/drive.jsonl") const {
    return run(fmt::format("repeat --map yard.map --link stdio {} {} <{}", robot_, more, log));
  }

  const std::string robot_ = " --robot examples/robots/cart.yaml";
  long steps_ = 0;
};

TEST_F(Flights, ARecordingChangesNoCommandAndReplaysWithoutTheOriginalFiles) {
  const std::string drive = read("logs/drive.jsonl");
  const std::size_t middle = drive.find('\n', drive.size() / 2) + 1;
  write("mishaps.jsonl", drive.substr(0, middle) + "junk\n{\"emergency_stop\": true}\n" +
                             "{\"t\": 5, \"velocity\": [1000, 0], \"emergency_stop\": false}\n" +
                             drive.substr(middle));
  write("my settings.yaml", "margin: 0.25\n");
  const std::string options = "--config 'my settings.yaml' --speed 0.9 --set planner.batches=1";
  const Finished recorded = repeat(options + " --flight flight", "mishaps.jsonl");
  EXPECT_EQ(recorded.out, repeat(options, "mishaps.jsonl").out);
  write("yard.map", "");
  write("my settings.yaml", "");

  const Finished replayed = run("replay flight --out again");
  EXPECT_EQ(replayed.status, 0);
  EXPECT_TRUE(holds(replayed.err, fmt::format("all {} commands", steps_ + 3))) << replayed.err;
  EXPECT_TRUE(exists("again/report.html"));
}

using FlightsOfRelease01 = Program;

TEST_F(FlightsOfRelease01, OpenWholeAndReplay) {
  const std::filesystem::path kept = std::filesystem::path(RETRACE_RELEASES) / "0.1/flights";
  formats::FlightReader reader(kept / "follow", [](const std::string& line) { FAIL() << line; });
  std::vector<formats::FlightStep> steps;
  while (std::optional<formats::FlightStep> step = reader.next()) steps.push_back(*step);
  ASSERT_EQ(steps.size(), 10U);
  const PointCloud& cloud = checked(steps.back().observation.cloud);
  ASSERT_EQ(cloud.points.size(), 24U);
  EXPECT_EQ(cloud.points[13].x, 3.464F);
  EXPECT_EQ(cloud.times.at(13), 1.0F / 128);
  EXPECT_EQ(steps.back().command.speed, 0.7595321408206753);

  // Another release gives other commands, so all that counts is that each step is run.
  const Finished replayed = run(fmt::format("replay '{}'", (kept / "repeat").string()));
  EXPECT_TRUE(holds(replayed.err, "recorded by Retrace 0.1.0")) << replayed.err;
  EXPECT_TRUE(holds(replayed.err, " 40 commands")) << replayed.err;
  EXPECT_TRUE(holds(replayed.err, "arrived")) << replayed.err;
}

using FlightsOfManySensors = Program;

TEST_F(FlightsOfManySensors, ReplayExactlyWithWhatIsTooClose) {
  write("back.yaml", R"(
mode: follow
robot: examples/robots/two-lasers.yaml
route: route.csv
laser: {field_of_view: 3.14, least_range: 0.4}
world: [{disc: 0.1, at: [0.7, 0]}]
obstacles: [{disc: 0.2, at: [-3, 0.3]}]
)");
  write("route.csv", "x,y,yaw\n0,0,0\n-6,0,0\n");
  ASSERT_TRUE(succeeds("sim back.yaml --record --out logs --mcap back.mcap"));
  const Finished driven =
      run("follow route.csv --robot examples/robots/two-lasers.yaml --link stdio --flight flight "
          "<logs/drive.jsonl");
  EXPECT_TRUE(holds(driven.out, R"("rear":{"health":"good")"));
  EXPECT_TRUE(holds(driven.out, R"("state":"arrived")"));
  EXPECT_TRUE(succeeds("replay flight"));
  const Finished taught =
      run("teach back.mcap --map back.map --robot examples/robots/two-lasers.yaml");
  EXPECT_TRUE(holds(taught.err, "rear from /rear/scan")) << taught.err;
}

TEST_F(Flights, ATeachReplaysAndItsStepsAreALog) {
  ASSERT_TRUE(
      succeeds("teach --map new.map --link stdio --flight flight <logs/teach.jsonl" + robot_));
  const std::string map = read("new.map");
  EXPECT_TRUE(succeeds("replay flight"));
  EXPECT_TRUE(succeeds("replay flight"));
  EXPECT_EQ(read("new.map"), map);
  EXPECT_TRUE(succeeds("localize flight/000001.jsonl.zst --map yard.map" + robot_));
}

TEST_F(Flights, ACommandThatDiffersIsNamed) {
  repeat("--speed 0.9 --flight flight");
  std::string manifest = read("flight/flight.json");
  write("flight/flight.json", manifest.replace(manifest.find("\"0.9\""), 5, "\"0.5\""));
  const Finished replayed = run("replay flight");
  EXPECT_EQ(replayed.status, 1);
  EXPECT_TRUE(holds(replayed.err, "commands differ; the first, step")) << replayed.err;
}

TEST_F(Flights, OneThatIsCutOffReplaysUpToTheDamage) {
  repeat("--flight flight");
  const std::string steps = read("flight/000001.jsonl.zst");
  write("flight/000001.jsonl.zst", steps.substr(0, steps.size() - 10));
  const Finished replayed = run("replay flight");
  EXPECT_EQ(replayed.status, 0);
  EXPECT_TRUE(holds(replayed.err, "read up to the damage"));
  EXPECT_TRUE(holds(replayed.err, fmt::format("all {} commands", steps_ - 1))) << replayed.err;
}

TEST_F(Flights, BadUsageLeavesNoFolderAndOverwritesNone) {
  const std::string command = "repeat --link stdio" + robot_;
  EXPECT_TRUE(refuses(command + " --map absent.map --flight flight", "absent.map"));
  EXPECT_TRUE(
      refuses(command + " --map yard.map --flight flight --flight-size 0", "--flight-size"));
  EXPECT_TRUE(
      refuses(command + " --map logs/drive.jsonl --flight flight --flight-size 0.1", "raise"));
  EXPECT_FALSE(exists("flight"));
  EXPECT_TRUE(refuses(command + " --map yard.map --flight logs", "not overwritten"));
  EXPECT_TRUE(exists("logs/drive.jsonl"));
  EXPECT_TRUE(refuses("replay logs", "no flight.json"));
  write("later/flight.json", R"({"format": 3})");
  EXPECT_TRUE(refuses("replay later", "newer"));
}

TEST_F(Flights, ASignalEndsATeachWithItsMapAndRecordingWhole) {
  for (const std::string signal : {"INT", "TERM"}) {
    // The shell holds the pipe open, and signals once every line has its answer.
    write("stop.sh", fmt::format(R"sh(
mkfifo pipe.{0}; exec 3<>pipe.{0}
'{1}' teach --map {0}.map --link stdio --flight {0} {2} <pipe.{0} >answers.{0} &
cat logs/teach.jsonl >&3
while kill -0 $! && [ "$(wc -l <answers.{0})" -lt "$(wc -l <logs/teach.jsonl)" ]; do sleep 0.05; done
kill -{0} $!; wait $!
)sh",
                                 signal, RETRACE_PROGRAM, robot_));
    ASSERT_EQ(run("--version >/dev/null; bash -m stop.sh").status, 0);
    EXPECT_EQ(run(fmt::format("map export {0}.map {0}.csv", signal)).status, 0);
    ASSERT_TRUE(succeeds("map export yard.map whole" + signal + ".csv"));
    EXPECT_EQ(read(signal + ".csv"), read("whole" + signal + ".csv"));
    EXPECT_TRUE(succeeds("replay " + signal));
  }
}

}  // namespace
}  // namespace retrace::testing
