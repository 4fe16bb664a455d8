#include <fcntl.h>

#include <csignal>

#include "cli/program.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/robot_file.hpp"
#include "retrace/formats/text/json_cursor.hpp"
#include "retrace/sim/scenario_file.hpp"
#include "retrace/sim/simulator.hpp"

namespace retrace::testing {
namespace {

constexpr const char* kLane =
    "route: {moves: [{length: 10}]}\nworld: [{scatter: 20, box: [0.5, 1.5], gap: [2, 5]}]\nlaser: "
    "{beams: 360}\n";

/// The program on a stdio link, until it is killed.
class LiveProgram {
 public:
  explicit LiveProgram(const std::string& shell_line) {
    std::array<int, 2> in{};
    std::array<int, 2> out{};
    if (pipe2(in.data(), O_CLOEXEC) != 0 || pipe2(out.data(), O_CLOEXEC) != 0)
      throw std::runtime_error("no pipes");
    child_ = fork();
    if (child_ == 0) {
      dup2(in[0], STDIN_FILENO);
      dup2(out[1], STDOUT_FILENO);
      execl("/bin/sh", "sh", "-c", shell_line.c_str(), nullptr);
      _exit(127);
    }
    close(in[0]);
    close(out[1]);
    to_ = fdopen(in[1], "w");
    from_ = fdopen(out[0], "r");
  }
  LiveProgram(const LiveProgram&) = delete;
  LiveProgram& operator=(const LiveProgram&) = delete;
  ~LiveProgram() {
    kill(child_, SIGKILL);
    waitpid(child_, nullptr, 0);
    std::fclose(to_);
    std::fclose(from_);
  }

  std::string answer(const Observation& observation) {
    fmt::print(to_, "{}\n", formats::observation_json(observation).str());
    std::fflush(to_);
    std::string line;
    for (int letter = 0; (letter = std::fgetc(from_)) != '\n' && letter != EOF;)
      line += static_cast<char>(letter);
    return line;
  }

 private:
  pid_t child_ = 0;
  std::FILE* to_ = nullptr;
  std::FILE* from_ = nullptr;
};

class SiteWork : public Program {
 protected:
  void SetUp() override {
    write("lane.yaml", kLane);
    ASSERT_TRUE(succeeds("sim lane.yaml --robot examples/robots/cart.yaml --record --out lane"));
    ASSERT_TRUE(
        succeeds("teach lane/teach.jsonl --map lane.retrace --robot examples/robots/cart.yaml"));
    for (const char* place : {"a --at 3,0", "b --at 6,0", "c --at 9,0 --facing against"})
      ASSERT_TRUE(succeeds(std::string("map name lane.retrace ") + place));
  }

  /// After a kill, if it is running.
  void start(const std::string& more = "") {
    program_.reset();
    program_.emplace(fmt::format(
        "cd '{}' && exec '{}' mission --map lane.retrace --robot examples/robots/cart.yaml --link "
        "stdio --state state --goals goals.yaml {} 2>>log",
        folder().string(), RETRACE_PROGRAM, more));
  }
  std::string step(const std::string& goals = "[]", std::optional<bool> emergency_stop = {}) {
    Observation observation = simulator_.observe();
    observation.goals = formats::parse_goals(goals);
    observation.emergency_stop = emergency_stop;
    std::string line = checked(program_).answer(observation);
    Command command;
    formats::JsonCursor json(line);
    json.members([&](std::string_view key) {
      if (key != "v" && key != "w") return json.skip_value();
      (key == "v" ? command.speed : command.turn_rate) = json.number();
    });
    simulator_.advance(command);
    return line;
  }
  /// The first answer that holds the words.
  std::string step_until(std::string_view words) {
    for (int i = 0; i < 600; ++i) {
      if (std::string line = step(); holds(line, words)) return line;
    }
    throw std::runtime_error(fmt::format("no {} in {}", words, step()));
  }
  std::string next_action() {
    constexpr std::string_view kLabel = R"("action":{"id":")";
    std::string line = step_until(kLabel);
    line.erase(0, line.find(kLabel) + kLabel.size());
    return line.substr(0, line.find('"'));
  }
  /// As a client that is in no hurry: the state folder has then caught up.
  void await_file(const std::string& name, std::string_view words = "") {
    for (int i = 0; i < 500 && !(exists(name) && holds(read(name), words)); ++i) usleep(10'000);
  }

  sim::Scenario scenario_ = sim::read_scenario(
      Yaml::parse(kLane, "lane"), {},
      read_robot(std::filesystem::path(RETRACE_EXAMPLES "/robots/cart.yaml")).robot);
  sim::Simulator simulator_{scenario_, sim::Phase::drive};
  std::optional<LiveProgram> program_;
};

TEST_F(SiteWork, AKilledMissionLosesNothingAndItsGoalsFileDoesNotStartOver) {
  write("goals.yaml", "- {do: repeat, steps: [a, {ask: load}, b, {ask: unload}, c]}\n");
  start();
  const std::string load = next_action();
  start();
  step_until("paused after a restart");
  step(R"({"do": "resume"})");
  EXPECT_EQ(next_action(), load);
  step(fmt::format(R"({{"do": "answer", "action": "{}"}})", load));
  step("[]", true);
  await_file("state/stopped");

  start("--flight flight");
  EXPECT_TRUE(holds(step(R"({"do": "resume"})"), "the emergency stop is engaged"));
  step("[]", false);
  const std::string unload = next_action();
  EXPECT_NE(unload, load);
  step(fmt::format(R"({{"do": "answer", "action": "{}"}})", unload));
  step_until(R"("state":"arrived")");
  EXPECT_NEAR(simulator_.truth().pose.position.x, 9, 0.02);
  EXPECT_NEAR(std::abs(simulator_.truth().pose.yaw), kPi, 0.02);
  EXPECT_TRUE(refuses("map close lane.retrace a b",
                      R"(send it the goal {"do":"close","through":["a","b"]})"));
  EXPECT_TRUE(succeeds("map rules lane.retrace"));
  await_file("state/history.jsonl", "repeat: done");

  start();
  EXPECT_TRUE(holds(step(), R"("queue":[])"));
  EXPECT_TRUE(holds(read("log"), "are not given again"));
  const std::string history = run("history state --csv").out;
  EXPECT_TRUE(holds(history, "load, with the id " + load + R"(: done","a")")) << history;
  EXPECT_TRUE(holds(history, "intervention,1,\"the emergency stop is engaged"));
  EXPECT_TRUE(holds(run("history state --json").out, "\"kind\": \"action\""));
  EXPECT_TRUE(holds(run("replay flight").err, "are as recorded"));
  program_.reset();
  write("state/agenda.json", "{\"format\": 1, \"queue\": [");
  EXPECT_TRUE(refuses(
      "mission --map lane.retrace --robot examples/robots/cart.yaml --link stdio --state state",
      "agenda.json"));
}

TEST_F(SiteWork, TheMapCommandsEditAndListAndUndo) {
  EXPECT_TRUE(holds(run("map name lane.retrace a --at 2,0").err, "has moved by 1.00 m"));
  EXPECT_TRUE(refuses("map rename lane.retrace a b", "is taken"));
  EXPECT_TRUE(refuses("map name lane.retrace d a --facing north", "--facing"));
  EXPECT_TRUE(refuses("map close lane.retrace a b --until tomorrow", "with its zone"));
  ASSERT_TRUE(succeeds("map paint lane.retrace a b --tag spray --one-way"));
  ASSERT_TRUE(succeeds("map paint lane.retrace a b --speed 0.5"));
  ASSERT_TRUE(succeeds("map route lane.retrace round c --cover spray"));
  ASSERT_TRUE(succeeds("map rename lane.retrace c far"));
  EXPECT_EQ(run("map routes lane.retrace").out, "round: [{\"cover\":\"spray\"},\"far\"]\n");
  const std::string rules =
      "4.0 m from a to b: {\"speed\":0.5,\"tags\":[\"spray\"],\"one_way\":\"along\"}\n";
  EXPECT_EQ(run("map rules lane.retrace").out, rules);
  EXPECT_TRUE(holds(run("map remove lane.retrace b end").out, "6.0 m"));
  EXPECT_TRUE(
      refuses("repeat --route round --to a --map lane.retrace --robot examples/robots/cart.yaml "
              "--link stdio",
              "only one of"));
  EXPECT_TRUE(holds(run("map undo lane.retrace").err, "undone: remove b end"));
  EXPECT_EQ(run("map rules lane.retrace").out, rules);
  ASSERT_TRUE(succeeds("map paint lane.retrace a b --reset"));
  EXPECT_EQ(run("map rules lane.retrace").out, "The map has no rules.\n");
  EXPECT_TRUE(succeeds("map check lane.retrace"));
}

}  // namespace
}  // namespace retrace::testing
