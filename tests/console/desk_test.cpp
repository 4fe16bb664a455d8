#include <gtest/gtest.h>

#include <future>

#include "console/client.hpp"
#include "retrace/console/console.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/sim/routes.hpp"
#include "retrace/sim/scenery.hpp"

namespace retrace::console {
namespace {

/// A console on the simulator, whose control loop the test turns by hand.
class OnSimulator : public ::testing::Test {
 protected:
  OnSimulator() {
    sim::Scenario scenario{.route = sim::route_of_moves({{10}}), .laser = {.beams = 180}};
    scenario.world = sim::scatter({.count = 14, .boxes = true, .size = {0.5, 2}}, scenario.route);
    auto sandbox = std::make_unique<Sandbox>(scenario);
    sandbox->set_pace(Sandbox::kMostPace);
    Sandbox* const simulator = sandbox.get();
    console_.emplace(std::move(sandbox), simulator, map_, console::Setup{.robot = sim::cart()},
                     Access({}), 0);
  }

  Command step() {
    const links::LinkInput input = checked(checked(console_).receive());
    Command command = links::answer(navigator_, input);
    checked(console_).send(command, navigator_.status());
    checked(console_).show(input.observation, navigator_.status());
    return command;
  }

  std::string post(const std::string& path, const std::string& body) const {
    const testing::Client client(checked(console_).port());
    client.send(
        fmt::format("POST /api/{} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
                    "Content-Length: {}\r\n\r\n{}",
                    path, body.size(), body));
    return client.read();
  }

  std::string post_while_stepping(const std::string& path, const std::string& body) {
    std::future<std::string> answer =
        std::async(std::launch::async, [&] { return post(path, body); });
    while (answer.wait_for(std::chrono::seconds(0)) != std::future_status::ready) step();
    return answer.get();
  }

  MemoryMap map_;
  Navigator navigator_{make_mission(map_, sim::cart(), {}), sim::cart(), {}};
  std::optional<Console> console_;
};

TEST_F(OnSimulator, DrivingByHandEndsWhenItsClientFallsSilent) {
  step();
  ASSERT_TRUE(post("drive", R"({"speed": 1, "turn_rate": 0})").starts_with("HTTP/1.1 200"));
  EXPECT_GT(step().speed, 0);
  for (int i = 0; i < 5; ++i) step();
  for (int i = 0; i < 10; ++i) EXPECT_EQ(step().speed, 0);
}

TEST_F(OnSimulator, AStopReachesTheNextStepAndHoldsUntilItIsReleased) {
  step();
  post("drive", R"({"speed": 1, "turn_rate": 0})");
  post("stop", "not even JSON");
  EXPECT_EQ(step().reason, "the emergency stop is engaged");
  EXPECT_TRUE(post("drive", R"({"speed": 1, "turn_rate": 0})").starts_with("HTTP/1.1 409"));
  for (int i = 0; i < 20; ++i) EXPECT_EQ(step().state, DriveState::stopped);
  post("release", "{}");
  const Command after = step();
  EXPECT_NE(after.state, DriveState::stopped);
  EXPECT_EQ(after.speed, 0);
}

TEST_F(OnSimulator, StepsGoOnWhileClientsHangOrNeverRead) {
  std::list<testing::Client> stuck;
  for (int i = 0; i < 8; ++i) {
    stuck.emplace_back(checked(console_).port())
        .send(i % 2 == 0 ? "GET /api/stream HTTP/1.1\r\nHost: localhost\r\n\r\n"
                         : "POST /api/goals HTT");
  }
  for (int i = 0; i < 200; ++i) step();
  EXPECT_TRUE(
      post_while_stepping("goals", R"({"do": "teach"})").ends_with(R"({"do":"teach","id":1}})"));
  EXPECT_EQ(step().state, DriveState::teaching);
}

TEST_F(OnSimulator, ARefusedGoalIsAnsweredWithItsCause) {
  EXPECT_TRUE(post_while_stepping("goals", R"({"do": "finish"})")
                  .ends_with(R"({"error":"no teach is under way"})"));
  EXPECT_TRUE(post("goals", R"({"do": "repeat", "too": "dock"})").starts_with("HTTP/1.1 400"));
  EXPECT_TRUE(
      post("simulator/drop", R"({"x": 0, "y": 0})").ends_with(R"("the robot stands there"})"));
}

}  // namespace
}  // namespace retrace::console
