#include "formats/files.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/formats/ros/encode.hpp"
#include "sample_files/bytes.hpp"
#include "sample_files/recording.hpp"

namespace retrace::testing {
namespace {

class BagLogs : public Files {
 protected:
  std::filesystem::path bag() const { return write("bag.mcap", drive_.mcap("")); }
  void remove_topic(const std::string& topic) {
    std::erase_if(drive_.messages,
                  [&topic](const auto& message) { return message.topic == topic; });
  }
  void add_clouds(const std::string& topic, const std::string& frame, const SampleCloud& cloud) {
    for (int i = 0; i < 50; ++i) drive_.cloud(topic, 100 + 0.05 * i, frame, cloud);
  }
  void expect_odometry_at_each_scan(double tolerance = 1e-6) {
    const std::vector<Observation> log = read_log(bag());
    ASSERT_EQ(log.size(), 30U);
    for (const Observation& observation : log) {
      EXPECT_NEAR(checked(observation.odom).position.x,
                  0.1 * (checked(observation.scan).ranges[0] - 1), tolerance);
    }
  }

  Recording drive_ = straight_drive(Wire::cdr);
  const SampleCloud tall_cloud_{.width = 2, .data = bytes_of(1.0F, 0.0F, 0.0F, 1.0F, 0.0F, 2.0F)};
};

TEST_F(BagLogs, ScansComeWithTheirOdometryAndMount) {
  expect_odometry_at_each_scan();
  EXPECT_TRUE(told("scans from /scan (30), odometry from /odom"));
  EXPECT_TRUE(told("tf mounts laser at [0.2, 0, 0.3, 0, 0, 3.142] in base_link"));
  EXPECT_NEAR((checked(mount) * Vec3{.x = 1}).x, -0.8, 1e-9);

  const Observation first = read_log(bag(), {.from = 0.95}).at(0);
  EXPECT_EQ(first.t, 101);
  EXPECT_EQ(checked(first.velocity).speed, 1);
  EXPECT_EQ(checked(first.scan).angle_increment, 0.25);
  ASSERT_EQ(checked(first.scan).ranges.size(), 3U);
  EXPECT_EQ(checked(first.scan).ranges[1], INFINITY);
  EXPECT_TRUE(std::isnan(checked(first.scan).ranges[2]));
}

TEST_F(BagLogs, AScansTimeIncrementGivesTheSweepsTimeButNotItsDirection) {
  remove_topic("/scan");
  for (const double increment : {0.05, -0.05, 7.0}) {
    const LaserScan scan{
        .angle_increment = 1, .range_max = 9, .ranges = {1, 2, 3}, .time_increment = increment};
    const double t = 100 + 0.001 * static_cast<double>(drive_.messages.size());
    drive_.messages.push_back(
        {"/scan", "sensor_msgs/LaserScan", t, ros::encode_scan({t, "laser"}, scan).bytes});
    const LaserScan read = checked(read_log(bag()).back().scan);
    EXPECT_NEAR(read.sweep_time, increment < 1 ? 0.1 : 0, 1e-6);
    EXPECT_EQ(read.time_increment, 0);
  }
}

TEST_F(BagLogs, LivoxsOwnMessageIsACloudWithTimes) {
  const auto point = [](std::uint32_t nanoseconds, float z) {
    return bytes_of(nanoseconds, 1.0F, 2.0F, z) + "abc";
  };
  const std::string first = bytes_of(std::uint64_t{100'000'000'000}, 2, 0, 2) + point(0, 0);
  const std::string second = point(50'000'000, 3);
  const std::string in_cdr = std::string{0, 1, 0, 0} + bytes_of(100, 0) +
                             counted(std::string("livox_frame") + '\0') + first + '\0' + second;
  const std::string in_ros1 = bytes_of(1, 100, 0) + counted("livox_frame") + first + second;
  for (const Wire wire : {Wire::cdr, Wire::ros1}) {
    Recording drive(wire);
    const std::string& data = wire == Wire::cdr ? in_cdr : in_ros1;
    drive.messages.push_back({"/livox/lidar", "livox_ros_driver/CustomMsg", 100, data});
    const auto file = write("livox", wire == Wire::cdr ? drive.mcap("") : drive.ros1_bag("none"));
    const PointCloud cloud = checked(read_log(file).at(0).cloud);
    EXPECT_EQ(cloud.points.at(1).z, 3);
    EXPECT_NEAR(cloud.times.at(1), 0.05, 1e-6);
  }
}

TEST_F(BagLogs, ALidarInAFrameCalledWorldIsExplained) {
  remove_topic("/scan");
  add_clouds("/cloud", "world", tall_cloud_);
  EXPECT_TRUE(refuses_log(bag(), "/cloud is in the frame world; SICK's driver"));
}

TEST_F(BagLogs, FurtherSensorsComeByNameWithTheFrameThatIsNextInTime) {
  for (int i = 0; i < 15; ++i) {
    drive_.scan("/back/s", 100.05 + 0.2 * i, "back_laser", {static_cast<float>(i + 1)});
  }
  add_clouds("/points", "velodyne", tall_cloud_);
  read_log(bag(), {.lidar_topic = "/scan"});
  EXPECT_TRUE(told("/back/s is not used"));

  const std::vector<Observation> log =
      read_log(bag(), {.sensors = {{.name = "back"}, {.name = "top", .topic = "/points"}}});
  ASSERT_EQ(log.size(), 30U) << "the main sensor is the one that is left";
  ASSERT_EQ(log[3].sensors.size(), 2U);
  EXPECT_EQ(checked(log[3].sensors[0].scan).ranges[0], 2);
  EXPECT_NEAR(log[3].sensors[0].time_offset, -0.05, 1e-6);
  ASSERT_EQ(log[4].sensors.size(), 1U);
  EXPECT_EQ(checked(log[4].sensors[0].cloud).points.size(), 2U);
  EXPECT_TRUE(refuses([&] { read_log(bag(), {.sensors = {{.name = "left"}}}); },
                      "sensor left: left/scan has no messages"));
}

TEST_F(BagLogs, AFixComesWithTheScanOfItsTime) {
  const ros::Encoded fix = ros::encode_nav_sat({101, "gps"}, {45, 7, 1.5});
  drive_.messages.push_back({"/fix", "sensor_msgs/NavSatFix", 101, fix.bytes});
  std::ranges::stable_sort(drive_.messages, {}, &Recording::Message::log_time);
  const std::vector<Observation> log = read_log(bag());
  EXPECT_FALSE(log.at(2).gnss);
  EXPECT_EQ(log.at(10).gnss, (GnssFix{45, 7, 1.5}));
}

TEST_F(BagLogs, PairingDoesNotDependOnTheOrderOfWriting) {
  const auto is_early = [](const auto& m) { return m.topic == "/scan"; };
  auto late = drive_.messages;
  std::erase_if(late, is_early);
  std::erase_if(drive_.messages, std::not_fn(is_early));
  drive_.messages.insert(drive_.messages.end(), late.begin(), late.end());
  expect_odometry_at_each_scan();
}

TEST_F(BagLogs, ALidarOnItsOwnClockIsPairedByTheTimeOfRecording) {
  remove_topic("/scan");
  for (int i = 0; i < 30; ++i) {
    drive_.scan("/scan", 7 + 0.1 * i, "laser", {static_cast<float>(i + 1)});
    drive_.messages.back().log_time = 100 + 0.1 * i;
  }
  expect_odometry_at_each_scan();
  EXPECT_TRUE(told("/odom is stamped on another clock"));
}

TEST_F(BagLogs, PairingGoesOnAfterTheClockJumpsBack) {
  for (auto message : straight_drive(Wire::cdr).messages) {
    message.log_time += 3.2;
    drive_.messages.push_back(message);
  }
  const std::vector<Observation> log = read_log(bag());
  ASSERT_EQ(log.size(), 60U);
  EXPECT_NEAR(checked(log[45].odom).position.x, 1.5, 1e-6);
}

TEST_F(BagLogs, AGapInOdometryIsNotBridged) {
  std::erase_if(drive_.messages, [](const auto& m) {
    return m.topic == "/odom" && m.log_time > 100.5 && m.log_time < 102.5;
  });
  const std::vector<Observation> log = read_log(bag());
  EXPECT_FALSE(log[15].odom);
  EXPECT_TRUE(log[26].odom);
}

TEST_F(BagLogs, OdometryAndTheMountMayBeOnTfAloneWithLeadingSlashes) {
  remove_topic("/odom");
  remove_topic("/tf_static");
  for (int i = -1; i < 31; ++i) {
    drive_.transform("/tf", 100 + 0.1 * i, "/odom", "/base_link", {.position = {.x = 0.1 * i}});
    drive_.transform("/tf", 100 + 0.1 * i, "/base_link", "/mast", {.position = {.z = 1}});
    drive_.transform("/tf", 100 + 0.1 * i, "mast", "/laser", {.position = {.x = 0.5}});
  }
  expect_odometry_at_each_scan();
  EXPECT_EQ(checked(mount).position, (Vec3{.x = 0.5, .z = 1}));
  EXPECT_TRUE(told("odometry from /tf"));
  EXPECT_TRUE(told("moves against", 0));
}

TEST_F(BagLogs, OfTwoDifferingStaticTransformsTheLastIsUsedWithAWarning) {
  drive_.transform("/tf_static", 101, "base_link", "laser", {.position = {.x = 0.4}});
  read_log(bag());
  EXPECT_EQ(checked(mount).position.x, 0.4);
  EXPECT_TRUE(told("the static transforms to laser differ"));
}

TEST_F(BagLogs, AnotherBaseFrameMovesTheMountAndTheOdometry) {
  drive_.transform("/tf_static", 100, "base_link", "axle", {.position = {.x = -1}});
  EXPECT_NEAR(checked(read_log(bag(), {.base_frame = "/axle"}).at(0).odom).position.x, -1, 1e-9);
  EXPECT_NEAR(checked(mount).position.x, 1.2, 1e-9);
  EXPECT_TRUE(refuses_log(bag(), "tf does not connect nose", {.base_frame = "nose"}));
}

TEST_F(BagLogs, TheGyroIsAveragedAndTurnedIntoTheLidarsFrame) {
  for (int i = 0; i < 300; ++i)
    drive_.imu("/imu", 99.995 + 0.01 * i, "imu", {.x = 1, .z = 2.0 * (i % 2)});
  EXPECT_FALSE(read_log(bag()).at(5).gyro);
  EXPECT_TRUE(told("tf does not say how /imu is mounted"));

  drive_.transform("/tf_static", 100, "base_link", "imu", Pose3::from_euler({}, {.x = kPi}));
  const Vec3 gyro = checked(read_log(bag()).at(5).gyro);
  EXPECT_NEAR(gyro.x, -1, 1e-9);
  EXPECT_NEAR(gyro.z, -1, 1e-9);
}

TEST_F(BagLogs, TheLidarIsPickedOverRadarCamerasAndDerivedClouds) {
  SampleCloud radar = tall_cloud_;
  radar.fields.push_back({"vrad", 0});
  add_clouds("/a", "front", radar);
  add_clouds("/b", "odom", tall_cloud_);
  add_clouds("/c", "camera_depth_optical_frame", tall_cloud_);
  add_clouds("/d", "laser", {.width = 1, .data = bytes_of(1.0F, 0.0F, 0.0F)});
  EXPECT_TRUE(read_log(bag()).at(0).scan);
  EXPECT_EQ(read_log(bag(), {.lidar_topic = "a"}).size(), 50U);

  add_clouds("/ouster/points", "laser", tall_cloud_);
  EXPECT_TRUE(read_log(bag()).at(0).cloud);
  EXPECT_TRUE(told("scans from /ouster/points"));
}

TEST_F(BagLogs, GroundTruthIsNeverPickedAsOdometry) {
  for (auto& message : drive_.messages)
    message.topic = replaced(message.topic, "/odom", "/ground_truth/odom");
  EXPECT_FALSE(read_log(bag()).at(0).odom);
  EXPECT_TRUE(read_log(bag(), {.odom_topic = "/ground_truth/odom"}).at(0).odom);
}

TEST_F(BagLogs, AnUnusableScanIsLeftOutWithOneWarning) {
  drive_.scan("/scan", 103, "laser", {});
  drive_.scan("/scan", 103.1, "laser", {1, 2});
  drive_.messages.back().data.resize(40);
  EXPECT_EQ(read_log(bag()).size(), 30U);
  EXPECT_TRUE(told("is left out"));
}

TEST_F(BagLogs, WhatIsMissingIsNamed) {
  EXPECT_FALSE(read_log(bag(), {.odom_topic = "none"}).at(0).odom);
  EXPECT_TRUE(refuses_log(
      bag(), "/laser has no messages; the bag's LaserScan and PointCloud2 topics: /scan",
      {.lidar_topic = "/laser"}));
  EXPECT_TRUE(refuses_log(bag(), "/scan is a sensor_msgs/msg/LaserScan", {.imu_topic = "/scan"}));
  remove_topic("/tf_static");
  read_log(bag());
  EXPECT_FALSE(mount);
  EXPECT_TRUE(told("tf gives no mount"));
  remove_topic("/scan");
  EXPECT_TRUE(
      refuses_log(bag(), "bag.mcap: has no LaserScan or PointCloud2 messages; its topics: /odom"));
}

}  // namespace
}  // namespace retrace::testing
