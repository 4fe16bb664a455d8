#include <fcntl.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <thread>
#include <utility>

#include "retrace/formats/limits.hpp"
#include "retrace/links/stdio/link.hpp"
#include "retrace/navigation/follow.hpp"
#include "support/scratch.hpp"

namespace retrace::links {
namespace {

std::string observation_line(double t, const std::string& more = "") {
  return R"({"t": )" + std::to_string(t) + more +
         R"(, "pose": [0, 0, 0], "scan": {"angle_min": -3, "angle_increment": 1, "range_max": 9,)"
         R"( "ranges": [null, null, null, null, null, null, null]}})"
         "\n";
}

struct Pipe {
  Pipe() { EXPECT_EQ(pipe(ends.data()), 0); }
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;
  ~Pipe() {
    for (const int end : ends) close(end);
  }

  void send(const std::string& text) const {
    EXPECT_EQ(write(ends[1], text.data(), text.size()), std::ssize(text));
  }
  std::string receive_line() const {
    std::string line;
    for (char letter = 0; read(ends[0], &letter, 1) == 1 && letter != '\n';) line += letter;
    return line;
  }

  std::array<int, 2> ends{};
};

class StdioLink : public ::testing::Test {
 protected:
  LinkEnd serve(int input, int output) {
    const OnStep count = [this](const Observation&, const Command&) { ++steps_; };
    return links::serve(*open_stdio_link(robot_.drive, {}, {.input = input, .output = output}),
                        navigator_, count);
  }

  std::vector<std::string> answers_to(const std::string& input) {
    const testing::Scratch folder;
    const int in = open(folder.write("in", input).c_str(), O_RDONLY);
    const int out = open(folder.write("out", "").c_str(), O_WRONLY);
    EXPECT_EQ(serve(in, out), LinkEnd::end_of_input);
    close(in);
    close(out);
    std::vector<std::string> answers;
    std::istringstream lines(folder.read("out"));
    for (std::string line; std::getline(lines, line);) answers.push_back(line);
    return answers;
  }

  static bool is_stop(const std::string& answer, const std::string& reason) {
    return answer.find(R"("v":0,"w":0,"state":"stopped")") != std::string::npos &&
           answer.find(reason) != std::string::npos;
  }
  static bool drives(const std::string& answer) {
    return answer.find(R"("state":"driving")") != std::string::npos;
  }

  Robot robot_{.footprint = Footprint::box(-0.3, 0.3, 0.2)};
  std::vector<Waypoint> route_{{}, {.pose = {{10, 0}}}};
  Navigator navigator_{make_follow(route_, robot_, {}), robot_, {}};
  int steps_ = 0;
};

TEST_F(StdioLink, EachLineGetsOneAnswerAndTheDriveGoesOnAfterBadOnes) {
  std::string last = observation_line(0.2);
  last.pop_back();
  const std::vector<std::string> answers = answers_to(
      "\xef\xbb\xbf" + observation_line(0) + "\r\n" + std::string("\xff\0\n", 3) +
      "{\"t\": 0.1, \"od\n" + std::string(limits::kLineBytes + 100'000, '1') + "\n" + last);
  ASSERT_EQ(answers.size(), 6U);
  EXPECT_TRUE(drives(answers[0])) << answers[0];
  EXPECT_TRUE(is_stop(answers[1], "it is empty"));
  EXPECT_TRUE(is_stop(answers[2], "expected {"));
  EXPECT_TRUE(is_stop(answers[3], "cut off"));
  EXPECT_TRUE(is_stop(answers[4], "longer than the limit"));
  EXPECT_TRUE(drives(answers[5])) << answers[5];
  EXPECT_EQ(steps_, 2);
}

TEST_F(StdioLink, AnEmergencyStopHoldsEvenFromAnUnusableLine) {
  const std::vector<std::string> answers = answers_to(
      observation_line(0) + observation_line(0.1, R"(, "odom": [], "emergency_stop": true)") +
      observation_line(0.2) + observation_line(0.3, R"(, "emergency_stop": false)"));
  ASSERT_EQ(answers.size(), 4U);
  EXPECT_TRUE(is_stop(answers[2], "emergency")) << answers[2];
  EXPECT_TRUE(drives(answers[3])) << answers[3];
}

TEST_F(StdioLink, AnEmergencyStopHoldsFromAnywhereInALineThatIsTooLong) {
  constexpr std::size_t kRead = 65536;
  const std::string stop = R"("emergency_stop": true)";
  const std::size_t length = limits::kLineBytes + 4 * kRead;
  for (const std::size_t at : {std::size_t{1}, length - 2 * kRead - 9, length - stop.size()}) {
    const std::vector<std::string> answers =
        answers_to(std::string(length, '1').replace(at, stop.size(), stop) + "\n" +
                   observation_line(0.1 * steps_) +
                   observation_line(0.1 * steps_ + 0.1, R"(, "emergency_stop": false)"));
    ASSERT_EQ(answers.size(), 3U);
    EXPECT_TRUE(is_stop(answers[1], "emergency")) << at << answers[1];
    EXPECT_TRUE(drives(answers[2])) << answers[2];
  }
}

TEST_F(StdioLink, TheAnswerTellsOfEachSensorAndOfOneThatIsNotUsed) {
  const std::string answer =
      answers_to(observation_line(0, R"(, "sensors": {"mast": {"points": []}})")).at(0);
  EXPECT_TRUE(drives(answer)) << answer;
  EXPECT_NE(answer.find(R"("lidar":{"health":"good")"), std::string::npos) << answer;
  EXPECT_NE(answer.find(R"("mast":{"health":"failed","reason":"it is not used)"), std::string::npos)
      << answer;
}

TEST_F(StdioLink, AnAnswerComesBeforeTheNextLineAndASignalEndsTheWait) {
  for (const int signal : {SIGINT, SIGTERM}) {
    const Pipe input;
    const Pipe output;
    std::thread client([&] {
      input.send(observation_line(0.1 * steps_));
      EXPECT_TRUE(drives(output.receive_line()));
      std::raise(signal);
    });
    EXPECT_EQ(serve(input.ends[0], output.ends[1]), LinkEnd::signal);
    client.join();
  }
}

TEST_F(StdioLink, AClosedOutputEndsTheLinkAndNotTheProcess) {
  const Pipe input;
  Pipe output;
  close(std::exchange(output.ends[0], -1));
  input.send(observation_line(0) + observation_line(0.1));
  EXPECT_EQ(serve(input.ends[0], output.ends[1]), LinkEnd::output_closed);
  EXPECT_EQ(steps_, 1);
}

}  // namespace
}  // namespace retrace::links
