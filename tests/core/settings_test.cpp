#include "retrace/core/settings.hpp"

#include <gtest/gtest.h>

#include "retrace/core/robot.hpp"
#include "support/refusal.hpp"

namespace retrace {
namespace {

TEST(Settings, WritesThroughToTheStruct) {
  Robot robot;
  Settings settings;
  declare(settings, robot);
  settings.set("limits.speed", "2.5");
  settings.set("drive", "Ackermann");
  EXPECT_EQ(robot.limits.speed, 2.5);
  EXPECT_TRUE(robot.is_car());
}

TEST(Settings, TextIsKeptAsWritten) {
  std::string topic = "scan";
  Settings settings;
  settings.add("topic", topic, "Where scans come from");
  settings.set("topic", "/Front/Scan");
  settings.validate();
  EXPECT_EQ(topic, "/Front/Scan");
}

TEST(Settings, RefusalsNameTheFieldTheValueAndTheRule) {
  Robot robot;
  Settings settings;
  declare(settings, robot);
  EXPECT_TRUE(
      testing::refuses([&] { settings.set("lag", "-1"); }, "lag is -1; it must be from 0 to 2 s"));
  EXPECT_TRUE(testing::refuses([&] { settings.set("lag", "nan"); }, "lag is nan"));
  EXPECT_TRUE(testing::refuses([&] { settings.set("limits.sped", "1"); }, "mean limits.speed?"));
  EXPECT_EQ(robot.lag, Robot().lag);
  EXPECT_TRUE(testing::refuses([] { validated(Robot{.wheelbase = 0}); }, "wheelbase is 0"));
}

}  // namespace
}  // namespace retrace
