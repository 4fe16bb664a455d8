#include "formats/files.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/core/random.hpp"
#include "retrace/formats/json_lines.hpp"
#include "sample_files/bytes.hpp"

namespace retrace::testing {
namespace {

using LineLogs = Files;

const std::string kCarmen =
    "# FLASER num_readings\n"
    "PARAM robot_frontlaser_offset 0.12 nohost 0\n"
    "ODOM 1 2 0.5 0 0 0 10.0 nohost 0\n"
    "FLASER 4 1.5 81.83 2 3 9 9 9 1 2 0.5 10.5 nohost 0.5\n"
    "FLASER 3 1 2 3 9 9 9 1.1 2 0.5 10.4 nohost 0.4\n"
    "FLASER 3 1 2 3 9 9 9 1.2 2 0.5 12.5 nohost 2.5\n";

TEST_F(LineLogs, CarmenIsReadInFileOrderInAnyEncoding) {
  for (const std::string& file : encodings_of(kCarmen)) {
    const std::vector<Observation> log = read_log(write("log", file));
    ASSERT_EQ(log.size(), 3U);
    EXPECT_EQ(log[1].t, 10.4);
    EXPECT_EQ(log[0].odom, (Pose2{{1, 2}, 0.5}));
    EXPECT_EQ(checked(log[0].scan).ranges, (std::vector<float>{1.5, INFINITY, 2, 3}));
    EXPECT_EQ(checked(log[0].scan).angle_min, -kPi / 2);
    EXPECT_EQ(checked(log[0].scan).angle_increment, kPi / 4);
    EXPECT_EQ(checked(log[1].scan).angle_increment, kPi / 2);
    EXPECT_EQ(checked(mount).position.x, 0.12);
  }
}

TEST_F(LineLogs, CarmensNewerLinesGiveTheirOwnAnglesAndMount) {
  const std::vector<Observation> log =
      read_log(write("log",
                     "ROBOTLASER1 0 -2 4 2 30 0.1 0 3 1 30 3 0 5.3 5 0 5 5 0 0 0 0 0 0 7.5 host 0\n"
                     "FLASER 3 1 30 3 5.3 5 0 5 5 0 7.5 host 0\n"));
  ASSERT_EQ(log.size(), 1U);
  EXPECT_EQ(checked(log[0].scan).angle_increment, 2);
  EXPECT_EQ(checked(log[0].scan).ranges[1], INFINITY);
  EXPECT_NEAR(checked(mount).position.x, 0.3, 1e-12);
}

TEST(LinkLines, CarryAnImuAndAFixThatMayBeMissing) {
  const Observation read = formats::parse_observation(
      R"({"t": 1, "accel": [0, 1, 9.8], "gyro_samples": [[0, 0, 0, 1], [0.05, 0, 0, 2]],)"
      R"( "gnss": {"lat": 45.1234567, "lon": -7.5, "sigma": 2}})");
  const Observation again = formats::parse_observation(formats::observation_json(read).str());
  EXPECT_EQ(again.gnss, (GnssFix{45.1234567, -7.5, 2}));
  EXPECT_EQ(checked(again.accel).z, 9.8);
  EXPECT_EQ(again.gyro_samples.at(1).rates.z, 2);
  EXPECT_FALSE(formats::parse_observation(R"({"t": 1, "gnss": {"lat": null, "lon": NaN}})").gnss);
}

TEST(LinkLines, PassOverAHintThatCannotBeUsedAndSayWhy) {
  for (const std::string field :
       {R"("gnss": {"lat": 91, "lon": 0})", R"("accel": "n/a")", R"("gyro_samples": [[1]])",
        R"("battery": 87)", R"("battery": {"volts": 24})", R"("utc": 12)"}) {
    std::string cause;
    const Observation read = formats::parse_observation(
        "{" + field + R"(, "t": 2})", false, [&](const std::string& words) { cause = words; });
    EXPECT_EQ(formats::observation_json(read).str(), R"({"t":2})");
    EXPECT_NE(cause.find("is passed over"), std::string::npos) << field;
  }
  EXPECT_EQ(formats::parse_observation(R"({"t": 2, "battery": 0.4})").battery, 0.4);
}

TEST_F(LineLogs, APartIsChosenByTime) {
  const std::filesystem::path path = write("log", kCarmen);
  EXPECT_EQ(read_log(path, {.until = 1}).size(), 2U);
  EXPECT_EQ(read_log(path, {.from = 1}).at(0).t, 12.5);
  EXPECT_TRUE(refuses_log(path, "no scan lies between --from and --until", {.from = 5}));
  EXPECT_TRUE(refuses_log(path, "--until is 1", {.from = 2, .until = 1}));
}

TEST_F(LineLogs, MissingEmptyCutAndWrongFilesAreRefused) {
  const std::string packed = compressed("gzip", kCarmen);
  EXPECT_TRUE(refuses_log(write("a", "").parent_path() / "gone", "gone: cannot be opened"));
  EXPECT_TRUE(refuses_log(write("a", ""), "a: is empty"));
  EXPECT_TRUE(
      refuses_log(write("a", kCarmen.substr(0, kCarmen.size() - 20)), "a:6: the line is cut off"));
  EXPECT_TRUE(refuses_log(write("a", packed.substr(0, packed.size() - 20)),
                          "the compressed data is cut off"));
  EXPECT_TRUE(refuses_log(write("a", replaced(kCarmen, "FLASER 4", "FLASER 3")), "a:4: "));
  EXPECT_TRUE(refuses_log(write("a", "FLASER 9999999999 1"), "more than the limit"));
  EXPECT_TRUE(
      refuses_log(write("a", "ODOM 1 2 0.5 0 0 0 10.0 nohost 0\n"), "a: holds no lidar scans"));
  EXPECT_TRUE(refuses_log(write("a", "x,y\n1,2\n"), "not a log"));
  EXPECT_TRUE(refuses_log(write("a", std::string("\177ELF\0\0\0", 7)), "binary data of no kind"));
  EXPECT_TRUE(
      refuses_log(write("a", "{\"t\": 1}\n\n{\"t\": 2, \"odom\": [1"), "a:3: the JSON is cut off"));
  EXPECT_TRUE(refuses_log(write("a", kCarmen), "only bags have topics", {.lidar_topic = "/scan"}));
}

TEST_F(LineLogs, EveryFieldOfALineIsRead) {
  const std::string line =
      R"({"note": {"a": ["}\"", null, true]}, "t": 12.5, "odom": [1, 2, 0.1], "velocity": [1.5, -1e-1],)"
      R"( "pose": null, "gyro": [0, 0, 3], "emergency_stop": false, "deadman": true, "scan": {"angle_min": -3,)"
      R"( "angle_increment": 0.5, "range_min": 0.05, "range_max": 20, "ranges": [2.5, null, Infinity, NaN]}})";
  for (const std::string& file : encodings_of(line + "\n")) {
    const Observation seen = read_log(write("log", file)).at(0);
    EXPECT_EQ(seen.t, 12.5);
    EXPECT_EQ(seen.odom, (Pose2{{1, 2}, 0.1}));
    EXPECT_EQ(checked(seen.velocity).turn_rate, -0.1);
    EXPECT_FALSE(seen.pose);
    EXPECT_EQ(checked(seen.gyro).z, 3);
    EXPECT_EQ(seen.emergency_stop, false);
    EXPECT_EQ(seen.deadman, true);
    EXPECT_EQ(checked(seen.scan).ranges[1], INFINITY);
    EXPECT_EQ(checked(seen.scan).ranges[2], INFINITY);
    EXPECT_TRUE(std::isnan(checked(seen.scan).ranges[3]));
  }
}

TEST_F(LineLogs, UnusableLinesNameTheirCause) {
  for (
      const auto& [line, words] : std::initializer_list<std::pair<std::string, const char*>>{
          {"{}", "t is missing"},
          {R"({"t": NaN})", "t is missing or not a finite number"},
          {R"({"t": 1.7e18})", "it must be in seconds"},
          {R"({"t": "1"})", "expected a number at column 7"},
          {R"({"t": 1} {)", "expected the end of the line"},
          {R"({"t": 1, "odom": [1, 2]})", "odom has 2 numbers; it needs 3"},
          {R"({"t": 1, "pose": [1, 2, 1e999]})", "pose holds a value that is not a finite number"},
          {R"({"t": 1, "points": [[1, 2]]})", "point 1 has 2 numbers"},
          {R"({"t": 1, "scan": {"ranges": [1]}})", "lacks angle_min"},
          {R"({"t": 1, "scan": {"angle_min": -90, "angle_increment": 1, "range_max": 9, "ranges": [1]}})",
           "radians"},
          {R"({"a": )" + std::string(100'000, '['), "nests deeper"}}) {
    EXPECT_TRUE(refuses([&] { formats::parse_observation(line); }, words)) << line.substr(0, 80);
  }
}

TEST_F(LineLogs, ARecordedLineReplaysExactly) {
  Random random(5);
  const auto any_float = [&random] { return static_cast<float>(random.normal(10)); };
  for (int trial = 0; trial < 50; ++trial) {
    Observation sent{.t = 0.1 * trial,
                     .pose = Pose2{{5e5 + random.normal(), 5e6 + random.normal()}, random.normal()},
                     .scan = LaserScan{.angle_increment = random.uniform(),
                                       .range_max = 9,
                                       .ranges = {any_float(), INFINITY}},
                     .cloud = PointCloud{}};
    for (int i = 0; i < 40; ++i) {
      sent.cloud->points.push_back({.x = any_float(), .y = any_float(), .z = any_float()});
      sent.cloud->times.push_back(
          static_cast<float>(random.uniform(0, trial % 2 == 0 ? 0.1 : -0.1)));
    }
    const Observation received = formats::parse_observation(formats::observation_json(sent).str());
    EXPECT_EQ(received.pose, sent.pose);
    EXPECT_EQ(checked(received.scan).ranges, sent.scan->ranges);
    EXPECT_EQ(checked(received.cloud).times, sent.cloud->times);
    EXPECT_EQ(formats::observation_json(received).str(), formats::observation_json(sent).str());
  }
}

TEST_F(LineLogs, PackedPointsAreTheSameAsListedOnes) {
  const auto cloud_of = [](const std::string& points) {
    return formats::observation_json(
               formats::parse_observation(R"({"t": 1, "points": )" + points + "}"))
        .str();
  };
  // As Python's struct packs them. The second point is no return.
  const std::string xyz = R"("xyz": "AACAPwAAAEAAAEBAAAAAAAAAAAAAAAAAAACAwAAAAD8AAAAA")";
  EXPECT_EQ(cloud_of("{" + xyz + "}"), cloud_of("[[1, 2, 3], [-4, 0.5, 0]]"));
  EXPECT_EQ(cloud_of("{" + xyz + R"(, "times": "AAAAAAAAAD0AAIA9"})"),
            cloud_of("[[1, 2, 3, 0], [-4, 0.5, 0, 0.0625]]"));
  EXPECT_EQ(cloud_of(R"({"xyz": ""})"), cloud_of("[]"));
  for (const auto& [points, cause] : std::vector<std::pair<std::string, std::string>>{
           {R"({"xyz": "AACAPw=="})", "holds 4 bytes; it needs 12"},
           {R"({"xyz": "AA*A"})", "not in base64"},
           {R"({"times": "AAAAAA=="})", "an object with xyz"},
           {"{" + xyz + R"(, "times": "AAAAAA=="})", "1 times for 3 points"}}) {
    try {
      cloud_of(points);
      ADD_FAILURE() << points;
    } catch (const InputError& error) {
      EXPECT_NE(std::string(error.what()).find(cause), std::string::npos) << error.what();
    }
  }
}

TEST_F(LineLogs, ACommandIsOneLineOfValidJson) {
  const Command command{.t = 1.5, .speed = -0.0, .steer = 0.25, .reason = "a \"b\"\\\n\xff é"};
  EXPECT_EQ(formats::command_json(command, Drive::ackermann).str(),
            R"({"t":1.5,"v":0,"w":0,"steer":0.25,"state":"stopped","reason":"a \"b\"\\?? é"})");
  EXPECT_EQ(formats::command_json({}, Drive::differential).str(),
            R"({"t":0,"v":0,"w":0,"state":"stopped","reason":""})");
}

}  // namespace
}  // namespace retrace::testing
