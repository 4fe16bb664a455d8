#include <gtest/gtest.h>

#include "retrace/core/checked.hpp"
#include "retrace/core/random.hpp"
#include "retrace/formats/ros/decode.hpp"
#include "retrace/links/ros2/inputs/tf_buffer.hpp"
#include "retrace/links/ros2/wire/commands.hpp"
#include "retrace/links/ros2/wire/names.hpp"
#include "retrace/links/ros2/wire/network.hpp"
#include "retrace/links/ros2/wire/own_clocks.hpp"
#include "support/refusal.hpp"

namespace retrace::ros2 {
namespace {

TEST(Ros2Names, AreSpelledAsDdsHasThem) {
  EXPECT_EQ(dds_topic("/a/b"), "rt/a/b");
  EXPECT_EQ(ros_topic("rt/a/b"), "/a/b");
  EXPECT_EQ(ros_topic("rq/a/bRequest"), std::nullopt);
  EXPECT_EQ(dds_type("pkg/msg/Name"), "pkg::msg::dds_::Name_");
  EXPECT_EQ(ros_type("pkg::msg::dds_::Name_"), "pkg/msg/Name");
}

TEST(Ros2Names, TakeTheNamespaceAndThenTheFirstRuleThatMatches) {
  const Options options{.name_space = "fleet/r1/", .remap = "/tf:=tf scan:=/a /a:=/b scan:=/c"};
  EXPECT_EQ(resolve(options, "odom"), "/fleet/r1/odom");
  EXPECT_EQ(resolve(options, "/clock"), "/clock");
  EXPECT_EQ(resolve(options, "/tf"), "/fleet/r1/tf");
  EXPECT_EQ(resolve(options, "/fleet/r1/scan"), "/a");
  EXPECT_EQ(resolve({.name_space = "/"}, "scan"), "/scan");
}

TEST(Ros2Names, ThatRosWouldRefuseAreRefused) {
  for (const char* name : {"", "a//b", "a/", "2d", "a/2d", "a b", "a-b", "~/a"}) {
    EXPECT_TRUE(testing::refuses([&] { resolve({}, name); }, "not a ROS name")) << name;
  }
  for (const char* rule : {"scan", "scan=a", "__ns:=/a"}) {
    EXPECT_TRUE(testing::refuses([&] { check_names({.remap = rule}); }, "TOPIC:=TOPIC")) << rule;
  }
  EXPECT_TRUE(testing::refuses([] { check_names({.topics = {.command = "none"}}); }, "be none"));
}

TEST(Ros2Network, IsLoopbackUnlessAnInterfaceIsNamed) {
  const std::string configuration = cyclone_configuration({});
  EXPECT_NE(configuration.find(R"(address="127.0.0.1")"), std::string::npos);
  EXPECT_NE(cyclone_configuration({.interface = "lo"}).find("<AllowMulticast>false"),
            std::string::npos);
  const auto is_refused = [](const Options& options, std::string_view words) {
    return testing::refuses([&] { cyclone_configuration(options); }, words);
  };
  EXPECT_TRUE(is_refused({.peers = "robot"}, "ros2.peers needs ros2.interface"));
  EXPECT_TRUE(is_refused({.multicast = true}, "ros2.multicast needs ros2.interface"));
  EXPECT_THROW(reach_of({.interface = "nothing0"}), JobError) << "it may come up later";
  EXPECT_TRUE(is_refused({.interface = "lo", .peers = "a,b"}, "separated by spaces"));
}

TEST(Ros2Network, ADiscoveryServersIdIsItsPlaceInTheList) {
  const std::vector<DiscoveryServer> servers =
      parse_discovery_servers(";robot.local;;10.0.0.2:11888;");
  ASSERT_EQ(servers.size(), 2);
  EXPECT_EQ(std::tie(servers[0].id, servers[0].host, servers[0].port),
            std::tuple(1, "robot.local", 11811));
  EXPECT_EQ(std::tie(servers[1].id, servers[1].host, servers[1].port),
            std::tuple(3, "10.0.0.2", 11888));
  for (const char* text : {";", "a:", "a:70000", "a b", "TCPv4:[1.2.3.4]:1"}) {
    EXPECT_TRUE(testing::refuses([&] { parse_discovery_servers(text); }, "must be HOST:PORT"))
        << text;
  }
}

TEST(OwnClocks, OneThatKeepsTimeIsTiedToItsQuickestMessageAndFollowedAsItDrifts) {
  for (const double drift : {-1e-4, 1e-4}) {
    OwnClocks clocks(30);
    Random random(1);
    for (int i = 0; i < 36000; ++i) {
      const double measured = 1e9 + 0.1 * i;
      const double stamp = 50 + 0.1 * i * (1 + drift);
      const double arrival = measured + random.uniform(0.01, 0.1);
      clocks.hear(stamp, arrival);
      if (i < 9) {
        ASSERT_EQ(clocks.on_host(stamp, arrival), stamp);
      } else if (i > 100) {
        ASSERT_NEAR(clocks.on_host(stamp, arrival), measured + 0.015, 0.015) << i;
      }
    }
  }
}

TEST(OwnClocks, StampsThatStandStillRaceOrAreMerelyLateAreLeftAsTheyAre) {
  OwnClocks clocks(30);
  for (int i = 0; i < 100; ++i) {
    const double now = 1000 + 0.1 * i;
    for (const double stamp : {7.0, 100 + 0.2 * i, now - 5}) {
      clocks.hear(stamp, now);
      ASSERT_EQ(clocks.on_host(stamp, now), stamp);
    }
  }
}

TEST(Ros2Commands, KeepACarsSteeringAtItsLimitInEveryMessage) {
  const Robot car{.drive = Drive::ackermann, .limits = {.speed = 1.1, .steer = 0.3}};
  const Command full{.speed = 1.1, .turn_rate = 1.1 * std::tan(0.3) / car.wheelbase, .steer = 0.3};
  using enum CommandType;
  for (const CommandType type : {twist, twist_stamped, ackermann}) {
    const Command back = decode_command({encode_command(full, type, {1, "base"})}, type, car);
    EXPECT_EQ(back.speed, 1.1);
    EXPECT_LE(back.steer, 0.3);
    EXPECT_NEAR(back.steer, 0.3, 1e-9);
    const Message unreal{encode_command({.speed = NAN}, type, {})};
    EXPECT_TRUE(testing::refuses([&] { decode_command(unreal, type, car); }, "not finite"));
  }
  EXPECT_TRUE(testing::refuses([] { check_command_type(ackermann, {}); }, "differential"));
}

TEST(Ros2Grid, WhoseSizeDisagreesWithItsCellsIsRefused) {
  OccupancyGrid grid{.width = 3, .height = 1, .resolution = 0.5};
  grid.cells = {Occupancy::free, Occupancy::occupied, Occupancy::unknown};
  const auto decoded = [&grid] {
    return ros::decode_grid(Message{ros::encode_grid({}, grid).bytes}.wire(), 100).grid;
  };
  EXPECT_EQ(decoded().cells, grid.cells);
  grid.height = 2;
  EXPECT_TRUE(testing::refuses(decoded, "it is 3 by 2, but has 3 cells"));
  grid.resolution = 0;
  EXPECT_TRUE(testing::refuses(decoded, "its cells are 0 m wide"));
}

TEST(TfBuffer, InterpolatesHoldsBrieflyAndStartsAfreshWithTheClock) {
  TfBuffer frames;
  const auto move = [&frames](double t, const Pose2& pose) {
    frames.add({{t, "odom"}, "base", Pose3::from_planar(pose)}, false);
  };
  frames.add({{0, "base"}, "laser", {.position = {.x = 1}}}, true);
  move(10, {{0, 0}, 3.1});
  move(10.2, {{2, 0}, -3.1});
  const Pose2 between_two = checked(frames.lookup("odom", "laser", 10.1)).T_a_b.planar();
  EXPECT_NEAR(norm(between_two.position), 0, 1e-9);
  EXPECT_NEAR(std::abs(between_two.yaw), kPi, 1e-9);
  EXPECT_EQ(checked(frames.lookup("laser", "odom", 10.6)).known_until, 10.2);
  EXPECT_FALSE(frames.lookup("odom", "laser", 10.8));
  EXPECT_FALSE(frames.lookup("map", "laser", 10.1));
  move(1, {{5, 0}, 0});
  EXPECT_EQ(checked(frames.lookup("odom", "base", 1)).T_a_b.position.x, 5);
}

}  // namespace
}  // namespace retrace::ros2
