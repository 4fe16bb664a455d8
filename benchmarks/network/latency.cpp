#include <fmt/core.h>

#include "common/stopwatch.hpp"
#include "console/client.hpp"
#include "network/long_way.hpp"
#include "network/studies.hpp"
#include "retrace/console/console.hpp"
#include "retrace/links/flight.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/sim/drives/mission.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::bench {
namespace {

constexpr std::uint64_t kFlightBytes = 2'000'000'000;

struct Answers {
  std::vector<double> wall_ms;
  std::vector<double> processor_ms;
  std::vector<double> searching_ms;  ///< Of those steps in which it stood and sought its place
  std::vector<double> placed_ms;     ///< Of the others
  double driven = 0;
  double least_clearance = sim::kGreatestClearance;
};

/// The simulator as a link, which times each answer. The next scan follows at once.
class TimedRobot final : public links::Link {
 public:
  TimedRobot(const sim::Scenario& scenario, double seconds, Answers& answers)
      : simulator_(scenario, sim::Phase::drive), seconds_(seconds), answers_(answers) {}

  std::optional<links::LinkInput> receive() override {
    if (simulator_.truth().t >= seconds_) return std::nullopt;
    links::LinkInput input{simulator_.observe()};
    wall_ = {};
    processor_ = {};
    return input;
  }
  void send(const Command& command, const Status& status) override {
    answers_.wall_ms.push_back(wall_.milliseconds());
    answers_.processor_ms.push_back(processor_.milliseconds());
    const bool is_lost = status.estimate.state == Localization::lost;
    if (is_lost && !was_lost_)
      fmt::print("Lost at {:.0f} s: {}\n", simulator_.truth().t, command.reason);
    was_lost_ = is_lost;
    (is_lost || command.state == DriveState::localizing ? answers_.searching_ms
                                                        : answers_.placed_ms)
        .push_back(answers_.wall_ms.back());
    const Vec2 before = simulator_.truth().pose.position;
    simulator_.advance(command);
    answers_.driven += distance(before, simulator_.truth().pose.position);
    answers_.least_clearance = std::min(answers_.least_clearance, simulator_.truth().clearance);
  }
  links::LinkEnd end() const override { return links::LinkEnd::end_of_input; }

 private:
  sim::Simulator simulator_;
  double seconds_;
  Answers& answers_;
  bool was_lost_ = false;
  WallStopwatch wall_;
  Stopwatch processor_;
};

/// Puts the parts together as `retrace serve --flight` does, with one page open.
Answers drive_to_and_fro(const sim::Scenario& scenario, Map& map, VertexId far_end, double seconds,
                         const std::filesystem::path& flight) {
  NavigationOptions options;
  options.network.remember = true;
  options.history = std::make_shared<History>();
  const std::vector<Goal> goals{
      {.kind = GoalKind::here, .targets = {{.vertex = 0}}},
      {.targets = {{.vertex = far_end}, {.vertex = 0}},
       .laps = 1 + static_cast<int>(seconds * scenario.cruising_speed() / 1000)}};
  Navigator navigator(make_mission(map, scenario.robot, options, goals), scenario.robot, options);
  Answers answers;
  auto console = std::make_unique<console::Console>(
      std::make_unique<TimedRobot>(scenario, seconds, answers), nullptr, map,
      console::Setup{.robot = scenario.robot, .options = options}, console::Access({}), 0);
  const std::jthread page([port = console->port()](const std::stop_token& stop) {
    const testing::Client client(port);
    client.send(testing::get("/api/stream"));
    while (!stop.stop_requested() && !client.read("\n\n").empty()) {
    }
  });
  create_directories(flight);
  const auto link = links::with_flight_recorder(
      std::move(console), flight, kFlightBytes,
      [](const std::string& note) { fmt::print(stderr, "{}\n", note); });
  links::serve(*link, navigator, {});
  navigator.finish();
  return answers;
}

}  // namespace

void measure_latency(const std::filesystem::path& folder, int beams, int copies, double minutes) {
  sim::Scenario scenario = long_way();
  if (beams > 1) scenario.spinning_lidar = {.rings = beams, .columns = 1024};
  // A third of the boxes have moved since the teach, so that there is something to remember.
  const auto gone = scenario.world.end() - std::ssize(scenario.world) / 3;
  scenario.teach_only.assign(gone, scenario.world.end());
  scenario.world.erase(gone, scenario.world.end());
  for (const sim::Body& box :
       sim::scatter({.count = 67, .boxes = true, .size = {0.4, 2}, .seed = 2}, scenario.route))
    scenario.obstacles.push_back(box);
  scenario.robot.delay = scenario.actuators.delay = 0.15;

  const std::filesystem::path file = folder / "latency.retrace";
  create_directories(folder);
  in_child([&] {
    const std::filesystem::path original = folder / fmt::format("taught-{}.retrace", beams);
    if (!exists(original)) sim::teach(scenario, *create_map(original));
    write_copies(*open_map(original), copies, file);
  });
  const std::unique_ptr<Map> map = edit_map(file);
  const std::size_t taught = map->graph().vertices().size();
  const Answers answers = drive_to_and_fro(
      scenario, *map, static_cast<VertexId>(taught / copies - 1), 60 * minutes, folder / "flight");
  remove_all(folder / "flight");
  fmt::print(
      "{} beams, {} km: {} steps, {:.0f} m driven, least clearance {:.2f} m, {} experiences, "
      "{:.0f} MB\n",
      beams, copies / 2.0, answers.wall_ms.size(), answers.driven, answers.least_clearance,
      map->graph().experiences().size(), peak_megabytes());
  const auto row = [](const char* name, const std::vector<double>& times) {
    fmt::print("| {} | {} | {:.2f} | {:.1f} | {:.1f} | {:.1f} |\n", name, times.size(),
               median(times), quantile(times, 0.99), quantile(times, 0.999), quantile(times, 1));
  };
  fmt::print("| Milliseconds | Steps | Median | 99th | 99.9th | Longest |\n");
  row("Wall", answers.wall_ms);
  row("Wall, seeking its place", answers.searching_ms);
  row("Wall, otherwise", answers.placed_ms);
  row("Processor", answers.processor_ms);
}

}  // namespace retrace::bench
