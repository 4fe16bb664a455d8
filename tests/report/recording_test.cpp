#include "retrace/report/recording.hpp"

#include <gtest/gtest.h>

#include "retrace/report/map_sketch.hpp"
#include "retrace/report/tally.hpp"
#include "retrace/report/trajectory_writer.hpp"
#include "support/refusal.hpp"
#include "support/scratch.hpp"

namespace retrace::report {
namespace {

Status localized_at(const Pose2& pose) {
  return {.estimate = {.state = Localization::localized, .T_map_robot = Pose3::from_planar(pose)}};
}

TEST(Thinned, KeepsBothEndsAndEvenSpacingInBoundedMemory) {
  for (const int count : {1, 10, 11, 21, 12'345}) {
    Thinned<int> thinned(10);
    for (int i = 0; i < count; ++i) thinned.add(i);
    const std::vector<int>& kept = thinned.items();
    ASSERT_LE(kept.size(), 10);
    ASSERT_GE(kept.size(), std::min(count, 5));
    EXPECT_EQ(kept.front(), 0);
    EXPECT_EQ(kept.back(), count - 1);
    for (std::size_t i = 2; i + 1 < kept.size(); ++i) EXPECT_EQ(kept[i] - kept[i - 1], kept[1]);
  }
}

TEST(MapSketch, CoarsensInsteadOfGrowing) {
  MapSketch sketch;
  for (int i = 0; i < 100'000; ++i) sketch.add({0.06 * i, 0});
  const std::vector<Vec2> dots = sketch.dots();
  EXPECT_LE(dots.size(), 40'000);
  EXPECT_NEAR(dots.back().x, 6000, 1);
}

TEST(MapSketch, DrawsAPostButNotTheGround) {
  PointCloud cloud;
  for (int i = 0; i < 100; ++i) {
    const float along = 0.1F * static_cast<float>(i);
    cloud.points.push_back({along, 0, 0.2F * along});
    cloud.points.push_back({4, 3, 0.2F * along});
  }
  MapSketch sketch;
  sketch.add({.cloud = cloud}, {.position = {10, 0, 0}});
  EXPECT_EQ(sketch.dots(), (std::vector<Vec2>{{14, 3}}));
}

TEST(Recording, DrawsThePlanWhereTheRobotIsOnThePicture) {
  Status status = localized_at({});
  status.guidance = {.T_route_robot = {{5, 0}, 0}, .plan = {{5, 0}, {7, 0}}};
  Recording recording;
  recording.add({.pose = Pose2{{1, 1}, kPi / 2}, .progress = 5}, status, {});
  Page page;
  recording.draw_on(page);
  EXPECT_NEAR(distance(page.scene.snapshots.at(0).plan.back(), {1, 3}), 0, 1e-9);
  EXPECT_EQ(page.plots.at(0).title, "Lateral error");
}

TEST(Tally, CountsScansAndNeitherDisorderNorRelocalizingAddsToTheTotals) {
  Tally tally;
  tally.add({.t = 10, .scan = LaserScan{}}, localized_at({{0, 0}}), {});
  tally.add({.t = 12, .scan = LaserScan{}}, localized_at({{2, 0}}), {});
  tally.add({.t = 11}, {.estimate = {.state = Localization::lost}}, {});
  tally.add({.t = 13, .scan = LaserScan{}}, localized_at({{50, 0}}), {});
  Summary summary;
  tally.add_totals(summary);
  EXPECT_EQ(summary.text(), "Frames    3\nDuration  3.0 s\nDistance  2.0 m\n");
}

TEST(Tally, StampsThatComeInBurstsGiveNoWildSpeed) {
  Tally tally;
  for (int i = 0; i < 100; ++i) {
    const double t = 0.2 * (i - i % 3) + 0.001 * (i % 3);
    const Moment moment = tally.add({.t = t}, localized_at({{0.1 * i, 0}}), {});
    if (i < 20) continue;
    ASSERT_NEAR(moment.speed, 0.5, 0.1);
  }
}

TEST(TrajectoryWriter, KeepsUtmCentimetresAndLeavesUnknownPosesEmpty) {
  const testing::Scratch folder;
  TrajectoryWriter writer(folder / "new/out");
  writer.add({}, {.t = 1'700'000'000.25});
  writer.add(localized_at({{630'000.01, 4'830'000.02}}), {.t = 1'700'000'000.35});
  writer.commit();
  EXPECT_EQ(folder.read("new/out/trajectory.csv"),
            "frame,t,x,y,z,qx,qy,qz,qw,state,position_sigma,yaw_sigma,p,q,heading_error,v,w,"
            "drive_state\n"
            "0,1700000000.250000,,,,,,,,localizing,,,,,,,,\n"
            "1,1700000000.350000,630000.01000,4830000.02000,0.00000,0.00000000,0.00000000,"
            "0.00000000,1.00000000,localized,0.0000,0.00000,,,,,,\n");
  EXPECT_EQ(folder.read("new/out/trajectory.tum"),
            "1700000000.350000 630000.01000 4830000.02000 0.00000 0.00000000 0.00000000 0.00000000 "
            "1.00000000\n");
}

TEST(OutputFile, AJobThatFailsLeavesTheEarlierResult) {
  const testing::Scratch folder;
  const std::filesystem::path path = folder.write("result.csv", "old");
  OutputFile(path).write("new");
  EXPECT_EQ(folder.read("result.csv"), "old");
  EXPECT_FALSE(std::filesystem::exists(folder / "result.csv.partial"));
  EXPECT_TRUE(testing::refuses([&] { write_file(path / "inside", ""); }, "cannot be written"));
}

}  // namespace
}  // namespace retrace::report
