#include "retrace/links/ros2/link.hpp"

#include <gtest/gtest.h>

#include "links/ros2/fake_node.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/formats/ros/decode.hpp"

namespace retrace::ros2 {
namespace {

ros::Encoded flag(bool value) { return {ros::kBool, {0, 1, 0, 0, static_cast<char>(value)}}; }

class Ros2Wire : public ::testing::Test {
 protected:
  void open(Extras extras = {}, const Robot& robot = {}) {
    link_ = open_link(network_.join(options_), options_, {.robot = robot, .extras = extras},
                      [](const std::string&) {});
  }
  void scan_at(double t, double age = 0) {
    const LaserScan scan{.angle_increment = 1, .range_max = 9, .ranges = {1, 2}};
    network_.deliver("/clock", ros::encode_clock(t + age));
    network_.deliver("/scan", ros::encode_scan({t, "laser"}, scan));
  }
  links::LinkInput input_at(double t) {
    scan_at(t);
    return checked(link_->receive());
  }
  void put_on_tf(const ros::Transform& transform, const std::string& topic = "/tf") {
    network_.deliver(topic, ros::encode_transforms({&transform, 1}));
  }
  double last_speed() { return ros::decode_twist(network_.sent("/cmd_vel").back().wire()).speed; }

  Options options_{.sim_time = true};
  testing::FakeNetwork network_;
  std::unique_ptr<links::Link> link_;
};

TEST_F(Ros2Wire, GivesOnlyTheNewestScanAndNoStaleOne) {
  open();
  for (const double t : {1.0, 1.25, 1.5}) scan_at(t);
  EXPECT_EQ(checked(link_->receive()).observation.t, 1.5);
  scan_at(2, 0.75);
  EXPECT_NE(checked(link_->receive()).fault.find("0.8 s behind the time"), std::string::npos);
  network_.deliver("/scan", {ros::kScan, {0, 1, 0, 0, 7}});
  EXPECT_EQ(checked(link_->receive()).fault, "unusable scan on /scan: the data is cut off");
  network_.deliver("/clock", ros::encode_clock(4));
  EXPECT_EQ(checked(link_->receive()).fault, "no scan is arriving on /scan");
}

TEST_F(Ros2Wire, BringsOdometryThePoseAndTheGyroToTheScansTimeAndFrame) {
  open();
  put_on_tf({{0, "base_link"}, "laser", Pose3::from_euler({}, {.x = kPi})}, "/tf_static");
  // tf has a filter's odometry, whose frame has the same name as the wheels' but another origin.
  put_on_tf({{10, "map"}, "odom", {.position = {.y = 7}}});
  put_on_tf({{10, "odom"}, "base_link", {.position = {.x = 3}}});
  const ros::Transform wheels{{10, "odom"}, "base_link", {.position = {.x = 50}}};
  network_.deliver("/odom", ros::encode_odometry({wheels, {.speed = 2}}));
  network_.deliver("/imu", ros::encode_imu({{10, "base_link"}, Vec3{.z = 0.5}}));
  const Observation observation = input_at(10.125).observation;
  EXPECT_NEAR(checked(observation.odom).position.x, 50.25, 1e-9);
  EXPECT_NEAR(distance(checked(observation.pose).position, {3.25, 7}), 0, 1e-9);
  EXPECT_NEAR(checked(observation.gyro).z, -0.5, 1e-9);

  const Observation later = input_at(11).observation;
  EXPECT_FALSE(later.odom || later.pose || later.gyro);
}

TEST_F(Ros2Wire, ShiftsScansFromTheLidarsOwnClockAndStillRefusesALateOne) {
  open();
  links::LinkInput input;
  for (int i = 0; i <= 10; ++i) {
    scan_at(5 + 0.125 * i, 2000);
    input = checked(link_->receive());
    EXPECT_EQ(input.fault.empty(), i >= 8) << input.fault;
  }
  EXPECT_EQ(input.observation.t, 2006.25);
  scan_at(6.375, 2001);
  EXPECT_NE(checked(link_->receive()).fault.find("1.0 s behind"), std::string::npos);
}

TEST_F(Ros2Wire, TakesAPublisherThatCameAndWentUnheardForAStop) {
  open();
  network_.deliver("/emergency_stop", flag(false), 5);
  network_.visit("/emergency_stop", 5);
  EXPECT_FALSE(input_at(1).observation.emergency_stop);
  network_.visit("/emergency_stop", 6);
  EXPECT_EQ(input_at(1.125).observation.emergency_stop, true);
  network_.deliver("/emergency_stop", flag(false), 7);
  EXPECT_EQ(input_at(1.25).observation.emergency_stop, false);
}

TEST_F(Ros2Wire, PrefersTheTreeInItsNamespaceAndAddsToThatOne) {
  options_.name_space = "r1";
  options_.topics.scan = "/scan";
  open();
  const Status status{.estimate = {.T_map_robot = Pose3{}}};
  for (const double t : {1.0, 2.0, 3.0}) {
    put_on_tf({{t, "map"}, "base_link", {.position = {.x = 10}}});
    if (t > 1) put_on_tf({{t, "map"}, "base_link", {.position = {.x = 20}}}, "/r1/tf");
    const Observation observation = input_at(t).observation;
    EXPECT_EQ(checked(observation.pose).position.x, t > 1 ? 20 : 10);
    link_->show(observation, status);
  }
  EXPECT_EQ(network_.sent("/r1/tf").size(), 2);
  EXPECT_TRUE(network_.sent("/tf").empty());
}

TEST_F(Ros2Wire, BringsAFixAndTheAccelerometer) {
  open();
  network_.deliver("/fix", ros::encode_nav_sat({10, "gps"}, {45, 7, 2}));
  network_.deliver("/imu", ros::encode_imu({{10, "laser"}, Vec3{}, Vec3{.z = 9.8}}));
  const Observation observation = input_at(10.05).observation;
  EXPECT_EQ(observation.gnss, (GnssFix{45, 7, 2}));
  EXPECT_NEAR(checked(observation.accel).z, 9.8, 1e-9);
}

TEST_F(Ros2Wire, GivesAFurtherSensorsNewestSweepOnceAndPassesOverAStaleOne) {
  open({}, {.sensors = {{.name = "rear"}, {.name = "depth", .topic = "/camera/points"}}});
  const LaserScan scan{.angle_increment = 1, .range_max = 9, .ranges = {3}};
  for (const double t : {0.75, 0.875})
    network_.deliver("/rear/scan", ros::encode_scan({t, "rear"}, scan));
  network_.deliver("/camera/points", ros::encode_cloud({1, "depth"}, {.points = {{1, 2, 3}}}));
  const std::vector<SensorData> sensors = input_at(1).observation.sensors;
  ASSERT_EQ(sensors.size(), 2U);
  EXPECT_EQ(sensors[0].name, "rear");
  EXPECT_EQ(sensors[0].time_offset, -0.125);
  EXPECT_EQ(checked(sensors[1].cloud).points.size(), 1U);
  EXPECT_TRUE(input_at(1.125).observation.sensors.empty());
  network_.deliver("/rear/scan", ros::encode_scan({500, "rear"}, scan));
  EXPECT_TRUE(input_at(1.25).observation.sensors.empty());
}

TEST_F(Ros2Wire, DiagnosticsTellOfASensorAsSoonAsItsHealthChanges) {
  open();
  const auto told = [&] { return network_.sent("/diagnostics").back().bytes; };
  input_at(1);
  link_->send({}, {.health = {{"lidar"}, {"rear"}}});
  input_at(1.125);
  link_->send({}, {.health = {{"lidar"}, {"rear", Health::degraded, "mud"}}});
  EXPECT_NE(told().find("retrace: rear"), std::string::npos);
  EXPECT_NE(told().find("degraded: mud"), std::string::npos);
  network_.deliver("/clock", ros::encode_clock(4));
  link_->receive();
  link_->send({}, {.health = {{"lidar"}, {"rear"}}});
  EXPECT_NE(told().find("failed: no scan is arriving"), std::string::npos);
}

TEST_F(Ros2Wire, AnswersALateStepWithZeroAndSaysSo) {
  open();
  const Command forwards{.speed = 1, .state = DriveState::driving};
  input_at(1);
  link_->send(forwards, {});
  EXPECT_EQ(last_speed(), 1);
  input_at(1.125);
  network_.deliver("/clock", ros::encode_clock(1.625));
  link_->send(forwards, {});
  EXPECT_EQ(last_speed(), 0);
  const std::string line = ros::decode_text(network_.sent("/retrace/status").back().wire());
  EXPECT_NE(line.find("the step took 0.50 s"), std::string::npos);
}

TEST_F(Ros2Wire, LeavesTheBaseAloneDuringATeachButStopsWhatItMoved) {
  open();
  scan_at(1, 5);
  link_->send(halt(DriveState::stopped, checked(link_->receive()).fault), {});
  input_at(7);
  link_->send({.state = DriveState::teaching}, {});
  EXPECT_TRUE(network_.sent("/cmd_vel").empty());
  input_at(7.125);
  link_->send({.speed = 1, .state = DriveState::teaching}, {});
  EXPECT_EQ(last_speed(), 1);
  input_at(7.25);
  link_->send({.state = DriveState::teaching}, {});
  EXPECT_EQ(last_speed(), 0);
}

TEST_F(Ros2Wire, LetsNoOtherButtonOverruleAnEmergencyStop) {
  open();
  double t = 1;
  const auto after = [&](std::uint64_t publisher, const ros::Encoded& word) {
    network_.deliver("/emergency_stop", word, publisher);
    return input_at(t += 0.125).observation.emergency_stop;
  };
  EXPECT_EQ(after(7, flag(false)), std::nullopt);
  EXPECT_EQ(after(8, flag(true)), true);
  EXPECT_EQ(after(7, flag(false)), true);
  EXPECT_EQ(after(9, flag(false)), true);
  network_.leave(8);
  EXPECT_EQ(after(7, flag(false)), true);
  EXPECT_EQ(after(10, flag(false)), false);
  EXPECT_EQ(after(7, {ros::kBool, "garbled"}), true);
}

TEST_F(Ros2Wire, KeepsGoalsForAUsableInputAndRefusesBadOnes) {
  open();
  network_.deliver("/retrace/goal", ros::encode_text(R"({"do": "repeat", "to": ["dock"]})"));
  network_.deliver("/retrace/goal", ros::encode_text("go home"));
  EXPECT_TRUE(input_at(1).fault.starts_with("unusable goal: "));
  const std::vector<Goal> goals = input_at(1.125).observation.goals;
  ASSERT_EQ(goals.size(), 1);
  EXPECT_EQ(goals[0].targets.at(0).place, "dock");
  EXPECT_TRUE(input_at(1.25).observation.goals.empty());
}

TEST_F(Ros2Wire, TakesAPathOnceAndDropsItForABadOne) {
  open({.paths = true});
  // As a grid planner leaves them, the poses all face one way.
  ros::Path path{.header = {1, "map"}};
  for (int i = 0; i <= 40; ++i) path.poses.push_back({.position = {.y = i * 0.05}});
  network_.deliver("/plan", ros::encode_path(path));
  const std::vector<Pose2> route = checked(input_at(1).observation.path);
  EXPECT_NEAR(route[route.size() / 2].yaw, kPi / 2, 1e-3);
  network_.deliver("/plan", ros::encode_path(path));
  EXPECT_FALSE(input_at(1.125).observation.path);

  path.poses[3].position.x = NAN;
  network_.deliver("/plan", ros::encode_path(path));
  EXPECT_EQ(input_at(1.25).fault, "unusable path: a pose is not finite, or too far away");
  EXPECT_TRUE(checked(input_at(1.375).observation.path).empty());
}

TEST_F(Ros2Wire, HangsItsMapBelowATreeThatHasOne) {
  open();
  const Status status{.estimate = {.T_map_robot = Pose3{.position = {.x = 4}}}};
  for (const double t : {1.0, 2.0}) {
    put_on_tf({{t, "map"}, "base_link", {.position = {.x = 10}}});
    link_->show(input_at(t).observation, status);
  }
  ASSERT_EQ(network_.sent("/tf").size(), 1);
  const ros::Transform ours = ros::decode_transforms(network_.sent("/tf")[0].wire()).at(0);
  EXPECT_EQ(ours.header.frame, "map");
  EXPECT_EQ(ours.child_frame, "retrace_map");
  EXPECT_NEAR(ours.T_frame_child.position.x, 6, 1e-9);
}

}  // namespace
}  // namespace retrace::ros2
