#include <turbojpeg.h>

#include "formats/files.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/formats/bag_contents.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/ros/cameras.hpp"
#include "sample_files/bytes.hpp"
#include "sample_files/recording.hpp"

namespace retrace::testing {
namespace {

constexpr int kWide = 128;
constexpr int kHigh = 96;

/// Black, but for a white dot.
std::string dot_at(int column, int row, const std::string& white = "\xff") {
  std::string pixels(white.size() * kWide * kHigh, '\0');
  return pixels.replace(white.size() * (row * kWide + column), white.size(), white);
}

std::string as_png(const std::string& grey) {
  std::string rows;
  for (std::size_t at = 0; at < grey.size(); at += kWide) rows += '\0' + grey.substr(at, kWide);
  return png_file(kWide, kHigh, 8, 0, rows);
}

std::string as_jpeg(const std::string& grey) {
  const std::unique_ptr<void, int (*)(tjhandle)> encoder(tjInitCompress(), tjDestroy);
  std::string bytes(tjBufSize(kWide, kHigh, TJSAMP_GRAY), '\0');
  auto* start = reinterpret_cast<unsigned char*>(bytes.data());
  unsigned long size = 0;
  tjCompress2(encoder.get(), reinterpret_cast<const unsigned char*>(grey.data()), kWide, 0, kHigh,
              TJPF_GRAY, &start, &size, TJSAMP_GRAY, 95, TJFLAG_NOREALLOC);
  return bytes.substr(0, size);
}

int brightest_column(const Image& image) {
  return static_cast<int>(std::max_element(image.pixels.begin(), image.pixels.end()) -
                          image.pixels.begin()) /
         image.channels % image.width;
}

class StereoFiles : public Files {
 protected:
  /// A camera that looks ahead from 1 m up, in ROS's optical frame.
  static Recording rig(Wire wire, double distortion = 0, double baseline = 0.1) {
    Recording bag(wire);
    bag.transform("/tf_static", 1, "base_link", "optical", {{0.2, 0, 1}, {-0.5, 0.5, -0.5, 0.5}});
    bag.camera_info("/zed/left/camera_info", 1, kWide, kHigh, distortion, 0);
    bag.camera_info("/zed/right/camera_info", 1, kWide, kHigh, distortion, baseline);
    return bag;
  }
};

TEST_F(StereoFiles, KittisLayoutIsALog) {
  write("kitti/calib.txt",
        "P0: 90 0 64 0 0 91 48 0 0 0 1 0\r\nP1: 90 0 64 -45 0 91 48 0 0 0 1 0\r\n");
  write("kitti/image_0/0.png", as_png(dot_at(50, 9)));
  const std::filesystem::path folder =
      write("kitti/image_1/0.png", as_png(dot_at(40, 9))).parent_path().parent_path();
  const StereoPair pair = *read_log(folder).at(0).stereo;
  EXPECT_EQ(pair.camera.baseline, 0.5);
  EXPECT_EQ(pair.camera.fy, 91);
  EXPECT_EQ(brightest_column(pair.left) - brightest_column(pair.right), 10);
  write("kitti/image_0/1.png", "junk");
  EXPECT_TRUE(refuses([&] { read_log(folder); }, "2 left and 1 right images"));
  write("kitti/image_1/1.png", "junk");
  EXPECT_TRUE(refuses([&] { read_log(folder); }, "1.png: the image is neither"));
}

TEST_F(StereoFiles, ABagsImagesArePairedByStampInAnyEncoding) {
  for (const Wire wire : {Wire::ros1, Wire::cdr, Wire::cdr_big_endian}) {
    Recording bag = rig(wire);
    for (int i = 0; i < 4; ++i) {
      if (i != 1)
        bag.image("/zed/right/image_rect", 2.001 + i, kWide, kHigh, "bgra8",
                  dot_at(i, 5, std::string("\1\2\xff\0", 4)));
      bag.image("/zed/left/image_rect", 2 + i, kWide, kHigh, "rgb8", dot_at(20 + i, 5, "\xff\2\1"));
    }
    const std::vector<Observation> log =
        read_log(write("bag", wire == Wire::ros1 ? bag.ros1_bag("") : bag.mcap("")));
    ASSERT_EQ(log.size(), 3U);
    if (wire == Wire::ros1) {
      EXPECT_TRUE(told("has no image of the same moment"));
    }
    EXPECT_EQ(brightest_column(log[1].stereo->left), 22);
    EXPECT_EQ(log[1].stereo->right.pixels[3 * (5 * kWide + 2)], 255);
    EXPECT_NEAR(log[1].stereo->right_delay, 0.001, 1e-6);
    EXPECT_NEAR(log[1].stereo->camera.baseline, 0.1, 1e-12);
    EXPECT_NEAR((checked(mount) * Vec3{1, 2, 3}).x, 1.2, 1e-9);
    EXPECT_NEAR((checked(mount) * Vec3{1, 2, 3}).z, 4, 1e-9);
  }
}

TEST_F(StereoFiles, RawCompressedImagesAreDecodedAndRectified) {
  if (!vision::has_imaging()) GTEST_SKIP() << "built without OpenCV";
  // With k1 = -0.3 and f = 100, what belongs 50 pixels from the centre is seen at 46.25.
  Recording bag = rig(Wire::cdr, -0.3);
  bag.compressed_image("/zed/left/image_raw/compressed", 2, as_png(dot_at(110, 48)));
  bag.compressed_image("/zed/right/image_raw/compressed", 2, as_jpeg(dot_at(64, 48)));
  const StereoPair pair = *read_log(write("bag.mcap", bag.mcap("zstd"))).at(0).stereo;
  EXPECT_EQ(brightest_column(pair.left), 114);
  EXPECT_EQ(brightest_column(pair.right), 64);
}

TEST_F(StereoFiles, WhatAPairLacksIsNamed) {
  const auto is_refused = [&](const Recording& bag, std::string_view words) {
    return refuses([&] { read_log(write("bag.mcap", bag.mcap(""))); }, words);
  };
  Recording bag = rig(Wire::cdr, 0, 0);
  bag.image("/zed/left/image_rect", 2, kWide, kHigh, "mono8", dot_at(1, 1));
  EXPECT_TRUE(is_refused(bag, "no right camera beside it on /zed/right/image_rect"));
  bag.image("/zed/right/image_rect", 2, kWide, kHigh, "mono8", dot_at(1, 1));
  EXPECT_TRUE(is_refused(bag, "gives no baseline"));
  std::erase_if(bag.messages,
                [](const auto& message) { return message.topic == "/zed/right/camera_info"; });
  EXPECT_TRUE(is_refused(bag, "has no CameraInfo on /zed/right/camera_info"));
}

TEST_F(StereoFiles, AFolderMayHoldDepthsInPlaceOfRightImages) {
  write("rgbd/calib.txt", "P0: 90 0 64 0 0 91 48 0 0 0 1 0\n");
  write("rgbd/image_0/0.png", as_png(dot_at(50, 9)));
  std::string rows(std::size_t{kHigh} * (1 + 2 * kWide), '\0');
  rows.replace(1 + 2 * 3, 2, "\x04\xd2");
  const std::filesystem::path folder =
      write("rgbd/depth/0.png", png_file(kWide, kHigh, 16, 0, rows)).parent_path().parent_path();
  EXPECT_EQ(read_log(folder).at(0).stereo->depth.at(3), 1234);
  write("rgbd/depth/0.png", as_png(dot_at(50, 9)));
  EXPECT_TRUE(refuses([&] { read_log(folder); }, "0.png: the depth image is not grey, of 16 bits"));
  write("rgbd/depth/0.png", png_file(kWide, kHigh - 1, 16, 0, rows));
  EXPECT_TRUE(refuses([&] { read_log(folder); }, "must be registered"));
}

TEST_F(StereoFiles, ABagsDepthsAreReadInMillimetresOrMetres) {
  const auto read_with = [&](const std::string& encoding, const std::string& depths) {
    Recording bag(Wire::cdr);
    bag.camera_info("/camera/color/camera_info", 1, kWide, kHigh, 0, 0);
    bag.camera_info("/camera/aligned_depth_to_color/camera_info", 1, kWide, kHigh, 0, 0);
    bag.image("/camera/color/image_rect", 2, kWide, kHigh, "mono8", dot_at(1, 1));
    bag.image("/camera/aligned_depth_to_color/image_raw", 2.004, kWide, kHigh, encoding, depths);
    return *read_log(write("bag.mcap", bag.mcap(""))).at(0).stereo;
  };
  EXPECT_EQ(read_with("16UC1", dot_at(7, 0, "\xd2\x04")).depth.at(7), 1234);
  const std::string one_and_a_half("\0\0\xc0\x3f", 4);
  const std::string not_a_number("\0\0\xc0\x7f", 4);
  const StereoPair pair =
      read_with("32FC1", dot_at(7, 0, one_and_a_half).replace(0, 4, not_a_number));
  EXPECT_EQ(pair.depth.at(7), 1500);
  EXPECT_EQ(pair.depth.at(0), 0);
  EXPECT_TRUE(refuses([&] { read_with("mono8", dot_at(7, 0)); }, "no stereo images"));
  EXPECT_TRUE(told("it must be 16UC1"));
}

TEST_F(StereoFiles, AColourCameraWithNoDepthsIsNoSensor) {
  Recording bag(Wire::cdr);
  bag.image("/camera/color/image_raw", 2, kWide, kHigh, "mono8", dot_at(1, 1));
  bag.odometry("/odom", 1, {}, {});
  bag.odometry("/odom", 2, {{1, 0, 0}}, {});
  EXPECT_FALSE(formats::read_bag_contents(write("bag.mcap", bag.mcap("")), [](const std::string&) {
               }).has_sensor);
}

TEST_F(StereoFiles, DepthsAndADelaySurviveTheLink) {
  const auto through_link = [](const StereoPair& pair) {
    return *formats::parse_observation(
                formats::observation_json({.stereo = std::make_shared<StereoPair>(pair)}).str())
                .stereo;
  };
  const Image picture{kWide, kHigh, 1, std::vector<std::uint8_t>(std::size_t{kWide} * kHigh)};
  StereoPair pair{{100, 100, 64, 48, 0.1}, picture, picture, 0.003};
  EXPECT_EQ(through_link(pair).right_delay, 0.003);
  for (int i = 0; i < kWide * kHigh; ++i) pair.depth.push_back(5 * i);
  EXPECT_TRUE(refuses([&] { through_link(pair); }, "both a right image and a depth image"));
  pair.right = {};
  pair.camera.baseline = 0;
  EXPECT_EQ(through_link(pair).depth, pair.depth);
  pair.depth.pop_back();
  EXPECT_TRUE(refuses([&] { through_link(pair); }, "differ in size"));
}

TEST_F(StereoFiles, APairSurvivesTheLinkByteForByte) {
  StereoPair pair{
      {100.5, 101, 64, 48, 0.12}, {.width = 97, .height = 97}, {.width = 97, .height = 97}};
  for (int i = 0; i < 97 * 97; ++i) {
    pair.left.pixels.push_back(static_cast<std::uint8_t>(i * 7));
    pair.right.pixels.push_back(static_cast<std::uint8_t>(i / 3));
  }
  std::string line =
      formats::observation_json({.stereo = std::make_shared<StereoPair>(pair)}).str();
  EXPECT_NE(line.find(R"("left":"AAcOFRwj)"), std::string::npos);
  const StereoPair read = *formats::parse_observation(line).stereo;
  EXPECT_TRUE(read.left.pixels == pair.left.pixels && read.right.pixels == pair.right.pixels);
  EXPECT_EQ(read.camera.fx, 100.5);
  std::string as_python_writes;
  for (const char letter : line)
    as_python_writes +=
        letter == ':' || letter == ',' ? std::string{letter, ' '} : std::string{letter};
  EXPECT_EQ(formats::parse_observation(as_python_writes).stereo->left.pixels, pair.left.pixels);
  EXPECT_TRUE(refuses([&] { formats::parse_observation(line.erase(line.find("AAcO"), 4)); },
                      "wrong number of bytes"));
}

}  // namespace
}  // namespace retrace::testing
