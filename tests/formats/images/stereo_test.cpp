#include <turbojpeg.h>

#include "formats/files.hpp"
#include "retrace/core/checked.hpp"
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
