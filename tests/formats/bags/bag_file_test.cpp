#include "formats/files.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/run_mcap.hpp"
#include "sample_files/bytes.hpp"
#include "sample_files/recording.hpp"

namespace retrace::testing {
namespace {

class BagFiles : public Files {
 protected:
  std::string lines_of(const std::filesystem::path& path) {
    std::string lines;
    for (const Observation& observation : read_log(path))
      lines += formats::observation_json(observation).str() + '\n';
    return lines;
  }

  const Recording ros1_ = straight_drive(Wire::ros1);
  const Recording ros2_ = straight_drive(Wire::cdr);
  const std::string expected_ = lines_of(write("plain.mcap", ros2_.mcap("")));
};

Recording part_of(Recording recording, std::ptrdiff_t first, std::ptrdiff_t end) {
  recording.messages = {recording.messages.begin() + first, recording.messages.begin() + end};
  return recording;
}

TEST_F(BagFiles, EveryContainerGivesTheSameLog) {
  ASSERT_EQ(std::count(expected_.begin(), expected_.end(), '\n'), 30);
  Recording packed_messages = ros2_;
  for (auto& message : packed_messages.messages) message.data = compressed("zstd", message.data);
  for (const std::string& bytes :
       {ros2_.mcap("", 0), ros2_.mcap("zstd"), ros2_.mcap("lz4"), ros1_.mcap("zstd"),
        straight_drive(Wire::cdr_big_endian).mcap(""), ros1_.ros1_bag("none"),
        ros1_.ros1_bag("bz2"), ros1_.ros1_bag("lz4"), ros2_.sqlite_bag(),
        packed_messages.sqlite_bag(), compressed("zstd", ros2_.sqlite_bag()),
        compressed("zstd", ros2_.mcap(""))}) {
    EXPECT_EQ(lines_of(write("no extension?", bytes)), expected_);
  }
  EXPECT_TRUE(told("read up to there", 0));
}

TEST_F(BagFiles, ASplitBagIsReadWithOrWithoutItsMetadata) {
  write("run/run_9.db3", part_of(ros2_, 0, 40).sqlite_bag());
  const auto folder =
      write("run/run_10.db3", part_of(ros2_, 40, std::ssize(ros2_.messages)).sqlite_bag())
          .parent_path();
  EXPECT_EQ(lines_of(folder), expected_);
  EXPECT_TRUE(told("has no metadata.yaml"));

  const auto metadata = write("run/metadata.yaml",
                              "rosbag2_bagfile_information:\n  relative_file_paths: [run_9.db3, "
                              "run/run_10.db3, run_11.db3]\n");
  EXPECT_EQ(lines_of(metadata), expected_);
  EXPECT_TRUE(told("run_11.db3: is missing"));

  write("run/metadata.yaml", "rosbag2_bagfile_information: [");
  EXPECT_EQ(lines_of(folder), expected_);
  write("run/other.mcap", ros2_.mcap(""));
  EXPECT_TRUE(refuses_log(folder, "holds several recordings"));
}

TEST_F(BagFiles, PartsMayBeNumberedAtTheStartOfTheirNames) {
  write("run/9_run_2026_01_31-09_30_50.mcap", part_of(ros2_, 0, 40).mcap(""));
  const auto last = write("run/10_run_2026_01_31-09_31_20.mcap",
                          part_of(ros2_, 40, std::ssize(ros2_.messages)).mcap(""));
  EXPECT_EQ(lines_of(last.parent_path()), expected_);
  write("run/9_run_2026_02_01-08_00_00.mcap", ros2_.mcap(""));
  EXPECT_TRUE(refuses_log(last.parent_path(), "holds several recordings"));
}

TEST_F(BagFiles, ABagCutShortIsReadUpToTheDamageAndSaysSo) {
  int bags = 0;
  for (const std::string& bytes :
       {ros2_.mcap("", 0), ros2_.mcap("", 1000), ros2_.mcap("zstd"), ros2_.mcap("lz4"),
        ros1_.ros1_bag("none", 1000), ros1_.ros1_bag("bz2"), ros2_.sqlite_bag()}) {
    const std::vector<Observation> log =
        read_log(write("cut", bytes.substr(0, bytes.size() * 7 / 10)));
    EXPECT_GE(log.size(), 15U) << bags;
    EXPECT_LT(log.size(), 30U) << bags;
    EXPECT_EQ(checked(log.back().scan).ranges[0], static_cast<float>(log.size()));
    EXPECT_TRUE(told("it is read up to there", ++bags));
  }
}

TEST_F(BagFiles, ADatabaseThatLostTheTopOfItsTreeIsStillRead) {
  Recording drive;
  for (int i = 1; i <= 400; ++i) {
    drive.scan("/scan", i, "laser", {static_cast<float>(i)});
    drive.messages.back().data.append(i % 2 == 0 ? 700 : 2500, '\0');
  }
  const std::string bytes = drive.sqlite_bag();
  for (const std::size_t tenths : {1, 5, 9}) {
    const std::vector<Observation> log =
        read_log(write("cut", bytes.substr(0, bytes.size() * tenths / 10)));
    EXPECT_NEAR(static_cast<double>(log.size()), 40.0 * static_cast<double>(tenths), 5);
    EXPECT_EQ(checked(log.back().scan).ranges[0], static_cast<float>(log.size()));
  }
}

TEST_F(BagFiles, ACutAnywhereGivesTheStartOfTheLogOrARefusal) {
  for (const std::string& bytes : {straight_drive(Wire::cdr, 3).mcap("zstd", 4),
                                   straight_drive(Wire::ros1, 3).ros1_bag("lz4", 4)}) {
    std::size_t most = 0;
    for (std::size_t size = 0; size < bytes.size(); size += 7) {
      std::size_t scans = 0;
      std::ignore =
          refuses([&] { scans = read_log(write("cut", bytes.substr(0, size))).size(); }, "");
      EXPECT_GE(scans, most) << size;
      most = scans;
    }
    EXPECT_EQ(most, 3U);
  }
}

TEST_F(BagFiles, DamageInTheMiddleIsNoticed) {
  std::string flipped = ros2_.mcap("");
  flipped[flipped.size() / 2] ^= 1;
  EXPECT_LT(read_log(write("a", flipped)).size(), 16U);
  EXPECT_TRUE(told("a chunk fails its checksum"));

  const std::string whole = ros2_.mcap("", 0);
  EXPECT_EQ(lines_of(write("b", whole.substr(0, whole.size() - 50) + std::string(4096, '\0'))),
            expected_);
  EXPECT_TRUE(told("turns to zeros"));
}

TEST_F(BagFiles, FalseSizesAreRefusedBeforeMemoryIsTaken) {
  const std::string magic = "\x89MCAP0\r\n";
  const auto chunk = [&magic](std::uint64_t size, const std::string& data) {
    const std::string content = bytes_of(0.0, 0.0, size, 0U) + counted("zstd") +
                                bytes_of(std::uint64_t{data.size()}) + data;
    return magic + bytes_of('\6', std::uint64_t{content.size()}) + content;
  };
  EXPECT_TRUE(refuses_log(write("a", magic + bytes_of('\5', ~std::uint64_t{0})),
                          "beyond the limit of 512 MiB"));
  EXPECT_TRUE(
      refuses_log(write("a", chunk(std::uint64_t{1} << 40, "")), "beyond the limit of 512 MiB"));
  EXPECT_TRUE(refuses_log(write("a", chunk(100, compressed("zstd", std::string(1 << 20, 'a')))),
                          "more than 100 bytes"));
  EXPECT_TRUE(refuses_log(write("a", "#ROSBAG V1.2\n"), "not a ROS 1 bag of version 2.0"));
}

TEST_F(BagFiles, AnExportedRunIsALogAgain) {
  const std::vector<Observation> log = read_log(write("a", ros2_.mcap("")));
  const Robot robot{.T_robot_sensor = checked(mount)};
  std::string bytes;
  formats::RunMcap run([&bytes](std::string_view more) { bytes += more; }, robot);
  for (const Observation& observation : log)
    run.add(observation, {.estimate = {.T_map_robot = Pose3{}}}, {});
  run.finish();

  const std::vector<Observation> again = read_log(write("b", bytes));
  ASSERT_EQ(again.size(), log.size());
  EXPECT_NEAR(checked(again[7].odom).position.x, 0.7, 1e-9);
  EXPECT_EQ(checked(again[7].scan).ranges[0], 8);
  EXPECT_EQ(checked(mount).position, robot.T_robot_sensor.position);
}

}  // namespace
}  // namespace retrace::testing
