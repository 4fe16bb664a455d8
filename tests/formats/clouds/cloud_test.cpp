#include "formats/files.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/formats/cloud_file.hpp"
#include "retrace/formats/exports.hpp"
#include "sample_files/bytes.hpp"
#include "sample_files/recording.hpp"

namespace retrace::testing {
namespace {

using Clouds = Files;

std::string spelled(const PointCloud& cloud) {
  std::string text;
  for (const Point3f& point : cloud.points)
    text += fmt::format("({} {} {})", point.x, point.y, point.z);
  for (const float time : cloud.times) text += fmt::format(" {:.3f}", time);
  return text;
}

std::string pcd_head(const std::string& encoding) {
  return "# .PCD v0.7\nFIELDS rgb x y z\nSIZE 1 4 8 2\nTYPE U F F I\nCOUNT 3 1 1 1\nWIDTH "
         "1\nHEIGHT 3\nDATA " +
         encoding + "\n";
}

std::string pcd_point(float x, double y, std::int16_t z) { return "rgb" + bytes_of(x, y, z); }

std::string lzf_literal(const std::string& bytes) {
  return static_cast<char>(bytes.size() - 1) + bytes;
}

std::string packed_pcd() {
  // Nine bytes of colour come from one literal and a copy that overlaps itself.
  const std::string data =
      lzf_literal("c") + std::string("\xc0\0", 2) + lzf_literal(bytes_of(1.0F, NAN, 4.0F)) +
      lzf_literal(bytes_of(2.0, 0.0, 5.0) +
                  bytes_of<std::int16_t, std::int16_t, std::int16_t>(-3, 0, 6));
  return pcd_head("binary_compressed") + bytes_of(static_cast<std::uint32_t>(data.size()), 51U) +
         data;
}

std::string ply_head(const std::string& format) {
  return "ply\nformat " + format +
         " 1.0\ncomment x\nelement face 1\nproperty list uchar uchar corners\nelement vertex 2\n"
         "property float x\nproperty float y\nproperty char z\nend_header\n";
}

TEST_F(Clouds, EveryEncodingGivesTheSamePoints) {
  Recording message;
  message.cloud("/a", 1, "a", {.width = 2, .data = bytes_of(1.0F, 2.0F, -3.0F, 4.0F, 5.0F, 6.0F)});
  const auto big = [](float value) { return reversed(bytes_of(value)); };
  for (const auto& [name, bytes] : std::initializer_list<std::pair<const char*, std::string>>{
           {"a.pcd", pcd_head("ascii") + "9 9 9 1 2 -3\n9 9 9 nan 0 0\n9 9 9 4 5 6\n"},
           {"b.PCD",
            replaced(pcd_head("ascii") + "9 9 9 1 2 -3\n9 9 9 0 0 0\n9 9 9 4 5 6", "\n", "\r\n")},
           {"c.pcd", pcd_head("binary") + pcd_point(1, 2, -3) + pcd_point(INFINITY, 0, 0) +
                         pcd_point(4, 5, 6)},
           {"d.pcd", packed_pcd()},
           {"e.ply", ply_head("ascii") + "2 0 1\n1 2 -3\n4 5 6\n"},
           {"f.ply", ply_head("binary_little_endian") + "\2ab" +
                         bytes_of(1.0F, 2.0F, '\xfd', 4.0F, 5.0F, '\6')},
           {"g.ply", ply_head("binary_big_endian") + "\2ab" + big(1) + big(2) + "\xfd" + big(4) +
                         big(5) + "\6"},
           {"h.bin", bytes_of(1.0F, 2.0F, -3.0F, 0.5F, 4.0F, 5.0F, 6.0F, 0.5F)},
           {"i.cdr", message.messages[0].data},
           {"j.pcd", formats::points_pcd(std::vector<Vec3>{{1, 2, -3}, {4, 5, 6}})}}) {
    EXPECT_EQ(spelled(formats::read_cloud(write(name, bytes), 0)), "(1 2 -3)(4 5 6)") << name;
    const std::string cut = bytes.substr(0, bytes.size() - 3);
    EXPECT_TRUE(refuses([&] { formats::read_cloud(write(name, cut), 0); }, name));
  }
}

TEST_F(Clouds, PointTimesAreUnderstoodWhateverTheirNameTypeUnitAndClock) {
  struct Case {
    const char* name;
    const char* type;
    std::string first;
    std::string second;
    const char* times;
  };
  constexpr double kStamp = 1.7e9;
  constexpr std::uint64_t kStampNs = 1'700'000'000'000'000'000;
  for (const Case& c :
       {Case{"time", "F", bytes_of(0.1F), bytes_of(0.0F), " 0.100 0.000"},
        Case{"time", "F", bytes_of(-0.1F), bytes_of(-0.01F), " -0.100 -0.010"},
        Case{"t", "U", bytes_of(1'000'000U), bytes_of(99'000'000U), " 0.001 0.099"},
        Case{"t", "U", bytes_of(0U), bytes_of(3'000'000'000U), " 0.000 3.000"},
        Case{"time_stamp", "U", bytes_of(0U), bytes_of(50'000U), " 0.000 0.050"},
        Case{"time_stamp", "U", bytes_of(2'303U), bytes_of(1'306'368U), " 0.000 0.001"},
        Case{"Time", "F", bytes_of(0.0F), bytes_of(100.0F), " 0.000 0.100"},
        Case{"timestamp", "F", bytes_of(kStamp - 0.1), bytes_of(kStamp - 0.02), " -0.100 -0.020"},
        Case{"timestamp", "F", bytes_of(kStamp * 1e9 + 2e7), bytes_of(kStamp * 1e9 + 1e8),
             " 0.020 0.100"},
        Case{"t", "U", bytes_of(kStampNs + 10'000'000), bytes_of(kStampNs + 90'000'000),
             " 0.010 0.090"},
        Case{"timestamp", "F", bytes_of(733.6), bytes_of(733.5), " 0.100 0.000"},
        Case{"t", "F", bytes_of(5.0F), bytes_of(5.0F), ""},
        Case{"t", "F", bytes_of(0.0F), bytes_of(NAN), ""}}) {
    const std::string point = bytes_of(1.0F, 1.0F, 1.0F);
    const std::string file = fmt::format(
        "FIELDS x y z {}\nSIZE 4 4 4 {}\nTYPE F F F {}\nPOINTS 2\nDATA binary\n{}{}{}{}", c.name,
        c.first.size(), c.type, point, c.first, point, c.second);
    EXPECT_EQ(spelled(formats::read_cloud(write("a.pcd", file), kStamp)),
              std::string("(1 1 1)(1 1 1)") + c.times);
  }
}

TEST_F(Clouds, APointCloud2MayHaveAnyLayout) {
  const auto point = [](double x, float y, std::int16_t z, std::uint32_t t) {
    return "?" + reversed(bytes_of(x, y, z, t));
  };
  const SampleCloud cloud{
      .fields = {{"t", 1, 6}, {"z", 5, 3}, {"y", 7, 7}, {"x", 11, 8}, {"odd", 0, 99}},
      .point_step = 19,
      .width = 1,
      .height = 2,
      .row_padding = 3,
      .is_big_endian = true,
      .data = point(1, 2, -3, 0) + "pad" + point(4, 5, 6, 80'000'000) + "pad"};
  for (const Wire wire : {Wire::ros1, Wire::cdr, Wire::cdr_big_endian}) {
    Recording recording(wire);
    recording.cloud("/points", 10, "lidar", cloud);
    EXPECT_EQ(spelled(checked(read_log(write("a.mcap", recording.mcap(""))).at(0).cloud)),
              "(1 2 -3)(4 5 6) 0.000 0.080");
  }
}

TEST_F(Clouds, FalseSizesAreRefusedBeforeMemoryIsTaken) {
  for (const auto& [name, bytes, words] :
       std::initializer_list<std::tuple<const char*, std::string, const char*>>{
           {"a.pcd", "FIELDS x y z\nPOINTS 99999999999\nDATA binary\n", "beyond the limit"},
           {"a.pcd", "FIELDS x y z\nWIDTH 9999999\nHEIGHT 9999999\nDATA ascii\n",
            "more than the limit"},
           {"a.pcd", "FIELDS x y z\nPOINTS 9999999\nDATA binary\n", "cut off"},
           {"a.pcd", pcd_head("binary_compressed") + bytes_of(0U, 4'000'000'000U),
            "more than the limit"},
           {"a.pcd", pcd_head("binary_compressed") + bytes_of(2U, 51U) + "\xdf\xff", "damaged"},
           {"a.pcd", "FIELDS x y\nPOINTS 0\nDATA ascii\n", "no field z"},
           {"a.ply", replaced(ply_head("ascii"), "vertex 2", "vertex 99999999999") + "\n",
            "more than the limit"},
           {"a.ply", "", "is empty"}}) {
    EXPECT_TRUE(refuses([&] { formats::read_cloud(write(name, bytes), 0); }, words)) << bytes;
  }
}

class ScanFolders : public Files {
 protected:
  /// Each scan has one point, whose x is its place in `names`, from 1.
  std::filesystem::path folder_of(const std::string& folder,
                                  std::initializer_list<const char*> names) {
    float x = 0;
    for (const char* name : names) write(folder + "/" + name, bytes_of(++x, 0.0F, 0.0F, 0.0F));
    return write(folder + "/._hidden.bin", "?").parent_path();
  }
};

TEST_F(ScanFolders, ScansComeInNaturalOrderWithOneWarningAboutTheirTimes) {
  for (const auto& folder : {folder_of("a", {"scan0.bin", "scan02.bin", "scan9.bin", "scan10.bin"}),
                             folder_of("b", {"9.bin", "9.25.bin", "9.5.bin", "10.0.bin"})}) {
    const std::vector<Observation> log = read_log(folder);
    ASSERT_EQ(log.size(), 4U);
    for (std::size_t i = 0; i < log.size(); ++i)
      EXPECT_EQ(checked(log[i].cloud).points.at(0).x, static_cast<float>(i + 1));
    EXPECT_EQ(log[3].t, 0.3);
  }
  EXPECT_TRUE(told("not deskewed", 2));
}

TEST_F(ScanFolders, TimesAndOdometryComeFromTheFilesBeside) {
  const std::filesystem::path folder = folder_of("a", {"0.bin", "1.bin"});
  write("a/odometry.tum", "# t x y z qx qy qz qw\n5 1 2 0 0 0 0 1\n7.5 3 4 0 0 0 0.7071 0.7071\n");
  const Observation last = read_log(folder).at(1);
  EXPECT_EQ(last.t, 7.5);
  EXPECT_EQ(checked(last.odom).position, (Vec2{3, 4}));
  EXPECT_NEAR(checked(last.odom).yaw, kPi / 2, 1e-9);
  write("a/times.txt", "time\r\n1,5\r\n2.5e0\r\n");
  EXPECT_EQ(read_log(folder).at(1).t, 2.5);

  write("a/times.txt", "1\n");
  EXPECT_TRUE(refuses_log(folder, "times.txt: has 1 rows for 2 scans"));
  write("a/odometry.tum", "5 1 2 0 0 0 0 0\n");
  EXPECT_TRUE(refuses_log(folder, "odometry.tum:1: the quaternion is not of unit length"));
  EXPECT_TRUE(refuses_log(folder_of("b", {"0.bin", "1.pcd"}), "holds both .bin and .pcd"));
  EXPECT_TRUE(refuses_log(folder_of("c", {}), "holds no bag, no .pcd"));
}

}  // namespace
}  // namespace retrace::testing
