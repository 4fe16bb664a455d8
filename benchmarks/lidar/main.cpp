// Times lidar odometry on a log, or a whole teach and repeat in the simulator.

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <numeric>

#include "common/stopwatch.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/formats/log.hpp"
#include "retrace/lidar/odometry/odometry.hpp"
#include "retrace/map/display.hpp"
#include "retrace/navigation/repeat.hpp"
#include "retrace/navigation/teach.hpp"
#include "retrace/sim/run.hpp"
#include "retrace/sim/scenario_file.hpp"
#include "retrace/store/map_file.hpp"
#include "support/scratch.hpp"

namespace retrace {
namespace {

void print_note(const std::string& line) { fmt::print(stderr, "{}\n", line); }

void print_times(const char* what, std::vector<double> times) {
  if (times.empty()) return;
  std::sort(times.begin(), times.end());
  const double mean = std::reduce(times.begin(), times.end()) / static_cast<double>(times.size());
  fmt::print(
      "{}: {} steps, CPU ms mean {:.2f}, median {:.2f}, 99th percentile {:.2f}, worst {:.2f}\n",
      what, times.size(), mean, times[times.size() / 2], times[times.size() * 99 / 100],
      times.back());
}

/// The log is read first, and the best of three passes counts.
void time_odometry(const char* path) {
  const std::unique_ptr<Log> log = open_log(path, {}, print_note);
  std::vector<Observation> observations;
  while (std::optional<Observation> next = log->next()) {
    if (next->has_lidar()) observations.push_back(std::move(*next));
  }
  const Robot robot{.T_robot_sensor = log->mount().value_or(Pose3{})};
  double best = std::numeric_limits<double>::infinity();
  for (int pass = 0; pass < 3; ++pass) {
    lidar::LidarOdometry odometry(checked(lidar::sensor_of(observations.at(0))), robot, {});
    double t = observations.front().t;
    const bench::Stopwatch watch;
    for (const Observation& observation : observations) {
      t = std::max(t, observation.t);
      odometry.step(observation, t);
    }
    best = std::min(best, watch.milliseconds());
  }
  fmt::print("odometry: {} scans, {:.2f} CPU ms a scan\n", observations.size(),
             best / static_cast<double>(observations.size()));
}

/// Navigators are deterministic, so a twin that is fed the same observations does the same work,
/// and can be timed apart from the simulator.
sim::Observer timing(Navigator& twin, std::vector<double>& times) {
  return [&twin, &times](const sim::Step& step) {
    const bench::Stopwatch watch;
    twin.step(step.observation);
    times.push_back(watch.milliseconds());
  };
}

void time_scenario(const char* path) {
  const sim::Scenario scenario = sim::read_scenario(Yaml::read(path), print_note);
  const Robot& robot = scenario.robot;
  const testing::Scratch scratch;
  const std::filesystem::path file = scratch / "map.retrace";
  {
    MemoryMap unused;
    const std::unique_ptr<Map> map = create_map(file);
    Navigator twin(make_teach(*map, robot, scenario.settings), robot, scenario.settings);
    std::vector<double> times;
    sim::teach(scenario, unused, timing(twin, times));
    twin.finish();
    print_times("teach", times);
  }
  const std::unique_ptr<const Map> map = open_map(file);
  const double length = map::taught_length(*map);
  fmt::print("map: {:.0f} m, {:.1f} MB a kilometre\n", length,
             static_cast<double>(std::filesystem::file_size(file)) / 1e3 / length);

  Navigator twin(make_repeat(*map, robot, scenario.settings), robot, scenario.settings);
  std::vector<double> times;
  const sim::Result result = sim::repeat(scenario, *map, timing(twin, times));
  print_times("repeat", times);
  fmt::print("outcome: {}\n", name_of(result.outcome));
}

}  // namespace
}  // namespace retrace

int main(int count, char** arguments) try {
  const std::string_view job = count == 3 ? arguments[1] : "";
  if (job == "odometry") {
    retrace::time_odometry(arguments[2]);
  } else if (job == "scenario") {
    retrace::time_scenario(arguments[2]);
  } else {
    std::fputs("usage: bench_lidar odometry LOG | scenario FILE.yaml\n", stderr);
    return 2;
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
