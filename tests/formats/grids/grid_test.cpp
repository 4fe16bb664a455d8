#include "formats/files.hpp"
#include "retrace/formats/obstacle_file.hpp"
#include "sample_files/bytes.hpp"

namespace retrace::testing {
namespace {

using namespace std::string_literals;

/// Black and white above unknown grey and white.
const std::string kPgm = "P5\n# made by a test\n2 2\n255\n\0\xfe\xcd\xfe"s;

/// A palette has black, white and unknown grey.
std::string bmp_file(int width, int height, std::uint16_t bits, int packing,
                     const std::string& rows) {
  const std::string palette = bits <= 8 ? "\0\0\0\0\xfe\xfe\xfe\0\xcd\xcd\xcd\0"s : "";
  const int colours = static_cast<int>(palette.size() / 4);
  return "BM" +
         bytes_of(0, 0, 54 + 4 * colours, 40, width, height, std::uint16_t{1}, bits, packing, 0, 0,
                  0, colours, 0) +
         palette + rows;
}

class Grids : public Files {
 protected:
  OccupancyGrid grid_of(const std::string& image, const std::string& more = "origin: [1, 2, 0]") {
    write("image", image);
    return formats::read_grid(write("map.yaml", "image: image\nresolution: 0.5\n" + more), notify);
  }

  /// The bottom row first.
  std::string picture_of(const std::string& image, const std::string& more = "") {
    std::string picture;
    for (const Occupancy cell : grid_of(image, "origin: [1, 2, 0]\n" + more).cells)
      picture += ".#?"[static_cast<int>(cell)];
    return picture;
  }
};

TEST_F(Grids, EveryKindOfImageGivesTheSameCells) {
  for (const std::string& image :
       {kPgm, "P2 2 2 255 0 254 205 254"s, "P5 2 2 65535\n\0\0\xfe\xfe\xcd\xcd\xfe\xfe"s,
        png_file(2, 2, 8, 0, "\0\0\xfe\0\xcd\xfe"s),
        png_file(2, 2, 16, 0, "\0\0\0\xfe\xfe\0\xcd\xcd\xfe\xfe"s),
        png_file(2, 2, 8, 2, "\0\xff\0\0\xfe\xfe\xfe\0\xcd\xcd\xcd\xfe\xfe\xfe"s),
        png_file(2, 2, 8, 4, "\0\0\xff\xfe\xff\0\xfe\0\xfe\xff"s),
        bmp_file(2, 2, 8, 0, "\2\1\0\0\0\1\0\0"s), bmp_file(2, -2, 4, 0, "\x01\0\0\0\x21\0\0\0"s),
        bmp_file(2, 2, 8, 1, "\0\3\2\1\0\0\0\0\1\0\1\1\0\1"s),
        bmp_file(2, 2, 24, 0, "\xcd\xcd\xcd\xfe\xfe\xfe\0\0\0\0\0\xfe\xfe\xfe\0\0"s),
        png_file(2, 2, 2, 3, "\0\x10\0\x90"s, "\0\0\0\xfe\xfe\xfe\xcd\xcd\xcd"s)}) {
    EXPECT_EQ(picture_of(image), "?.#.");
  }
  EXPECT_TRUE(told("\n", 0));
}

TEST_F(Grids, TheOriginsRotationIsApplied) {
  const Vec2 centre =
      grid_of(kPgm, "origin: [500000, 5400000, 1.5707963267948966]").centre_of(1, 0);
  EXPECT_NEAR(centre.x, 499999.75, 1e-6);
  EXPECT_NEAR(centre.y, 5400000.75, 1e-6);
}

TEST_F(Grids, NegateAndModesAreApplied) {
  EXPECT_EQ(picture_of(kPgm, "negate: 1"), "##.#");
  EXPECT_EQ(picture_of(kPgm, "negate: false"), "?.#.");
  EXPECT_EQ(picture_of("P2 3 1 255 0 100 255", "mode: raw"), ".#?");
  EXPECT_EQ(picture_of("P2 4 1 255 0 100 170 255", "mode: scale"), "##..");
  EXPECT_EQ(picture_of(png_file(2, 1, 8, 4, "\0\0\xff\0\xfe"s), "mode: scale"), "#?");
}

TEST_F(Grids, AThresholdThatFreesUnknownGreyIsAppliedWithAWarning) {
  EXPECT_EQ(picture_of(kPgm, "free_thresh: 0.25"), "..#.");
  EXPECT_TRUE(told("free_thresh makes 1 cells of unknown grey free"));
}

TEST_F(Grids, FaultsAreRefusedBeforeMemoryIsTaken) {
  const auto refuses_image = [this](const std::string& image, std::string_view words) {
    return refuses([&] { grid_of(image); }, words);
  };
  EXPECT_TRUE(refuses_image(kPgm.substr(0, kPgm.size() - 1), "image: the image is cut off"));
  EXPECT_TRUE(refuses_image("P5 99999999999 99999999999 255\n", "more than the limit"));
  EXPECT_TRUE(refuses_image(png_file(90000, 90000, 8, 0, ""), "more than the limit"));
  EXPECT_TRUE(refuses_image(png_file(19000, 19000, 8, 6, ""), "cut off"));
  EXPECT_TRUE(refuses_image(png_file(2, 2, 8, 0, "\0\0\0"s), "the PNG is damaged"));
  EXPECT_TRUE(refuses_image("GIF89a", "is not a PGM, PNG or BMP"));
  EXPECT_TRUE(refuses_image(bmp_file(19000, 19000, 8, 0, ""), "cut off"));
  EXPECT_TRUE(refuses_image(bmp_file(2, 2, 8, 1, "\xff\1"), "a row is too long"));
  EXPECT_TRUE(refuses_image(bmp_file(2, 2, 8, 1, "\2\1\0\1\0\1"s), "cut off"));
  EXPECT_TRUE(refuses_image(bmp_file(2, 2, 16, 0, ""), "save it as a PNG"));
  EXPECT_TRUE(refuses([&] { grid_of(kPgm, "origin: [0, 0, 90]"); },
                      "map.yaml:3: origin needs its yaw in radians"));
  EXPECT_TRUE(refuses(
      [&] {
        formats::read_grid(write("b.yaml", "image: gone.pgm\nresolution: 1\norigin: [0, 0, 0]"),
                           notify);
      },
      "gone.pgm, which does not exist"));
  EXPECT_TRUE(refuses([&] { formats::read_obstacles(write("c.pgm", kPgm), notify); },
                      "give the grid map's YAML file"));
}

}  // namespace
}  // namespace retrace::testing
