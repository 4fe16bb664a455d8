#include "cli/program.hpp"
#include "sample_files/recording.hpp"

namespace retrace::testing {
namespace {

class FileCommands : public Program {
 protected:
  /// Keeps the JSON as "inspected".
  ::testing::AssertionResult is_of_kind(const std::string& arguments,
                                        const std::string& kind) const {
    const Finished finished = run("inspect --json " + arguments);
    write("inspected", finished.out);
    if (holds(finished.out, R"("kind": ")" + kind + '"')) return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << finished.err << finished.out;
  }
  double inspected(std::string_view key) const { return figure("inspected", key); }
};

TEST_F(FileCommands, InspectSaysWhatEachKindOfFileHolds) {
  Recording drive = straight_drive(Wire::cdr);
  write("my drive.db3", drive.sqlite_bag());
  ASSERT_TRUE(is_of_kind("'my drive.db3'", "log"));
  EXPECT_EQ(inspected("frames"), 30);
  EXPECT_NEAR(inspected("duration"), 2.9, 1e-6);

  std::erase_if(drive.messages, [](const auto& message) { return message.topic == "/scan"; });
  write("odometry.mcap", drive.mcap("lz4"));
  ASSERT_TRUE(is_of_kind("odometry.mcap", "route"));
  EXPECT_NEAR(inspected("length"), 3.05, 1e-6);

  write("route.csv", "x,y,z\n0,0,0\n3,4,1\n3,9,1\n");
  ASSERT_TRUE(is_of_kind("route.csv", "route"));
  EXPECT_EQ(inspected("poses"), 3);
  EXPECT_EQ(inspected("length"), 10);

  write("map.pgm", "P2 3 1 255 0 0 254");
  write("map.yaml", "image: map.pgm\nresolution: 0.1\norigin: [0, 0, 0]\n");
  ASSERT_TRUE(is_of_kind("map.yaml", "grid"));
  EXPECT_EQ(inspected("occupied"), 2);

  write("scan.pcd", "FIELDS x y z\nPOINTS 1\nDATA ascii\n1 2 3\n");
  ASSERT_TRUE(is_of_kind("scan.pcd", "cloud"));
  EXPECT_EQ(inspected("points"), 1);

  write("discs.csv", "x,y,radius\n1,2,3\n");
  EXPECT_TRUE(is_of_kind("discs.csv", "obstacles"));
  EXPECT_TRUE(refuses("inspect examples/robots/cart.yaml", "is not a grid map"));
  EXPECT_TRUE(refuses("inspect gone", "gone: cannot be opened"));
}

TEST_F(FileCommands, AMapTaughtFromABagExportsItsRouteAndPoints) {
  // A round room of radius 5 m about (1, 0), driven through along x.
  Recording drive;
  for (int i = 0; i <= 20; ++i) {
    const double x = 0.1 * i;
    std::vector<float> ranges;
    for (int beam = 0; beam < 25; ++beam) {
      const Vec2 centre = unrotate({1 - x, 0}, unit_vector(-1 + 0.25 * beam));
      ranges.push_back(static_cast<float>(centre.x + std::sqrt(25 - square(centre.y))));
    }
    drive.odometry("/odom", 1 + x, {.position = {.x = x}}, {.speed = 1});
    drive.scan("/scan", 1 + x, "base_link", ranges);
  }
  write("drive.mcap", drive.mcap("zstd"));
  ASSERT_TRUE(succeeds("teach drive.mcap --map room"));
  ASSERT_TRUE(is_of_kind("room", "map"));
  EXPECT_NEAR(inspected("length"), 2, 0.1);

  for (const std::string file : {"route.csv", "route.tum"}) {
    ASSERT_TRUE(succeeds("map export room " + file));
    ASSERT_TRUE(is_of_kind(file, "route"));
    EXPECT_NEAR(inspected("length"), 2, 0.1);
  }
  ASSERT_TRUE(succeeds("map export room points.pcd"));
  ASSERT_TRUE(is_of_kind("points.pcd", "cloud"));
  EXPECT_GT(inspected("points"), 20);
  EXPECT_TRUE(refuses("map export room points.las", "must end in .csv or .tum"));
  EXPECT_TRUE(refuses("map export route.csv other.csv", "route.csv"));
}

TEST_F(FileCommands, ThePageOfSettingsIsWhatTheProgramPrints) {
  EXPECT_EQ(run("settings").out, read("examples/../docs/settings.md"))
      << "run: build/retrace settings > docs/settings.md";
}

}  // namespace
}  // namespace retrace::testing
