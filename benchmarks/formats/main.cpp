// Times the link's line parser beside nlohmann/json, and shows that reading a bag takes no more
// memory as the bag grows. The scans are random numbers.

#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <sys/resource.h>

#include "common/stopwatch.hpp"
#include "retrace/core/random.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/log.hpp"
#include "retrace/formats/run_mcap.hpp"
#include "support/scratch.hpp"

namespace retrace {
namespace {

Observation random_scan() {
  Random random(1);
  LaserScan scan{.angle_increment = kPi / 360, .range_max = 20};
  for (int i = 0; i < 720; ++i) scan.ranges.push_back(static_cast<float>(random.uniform(1, 20)));
  return {.odom = Pose2{}, .scan = scan};
}

Observation random_cloud() {
  Random random(1);
  const auto any = [&random](double most) { return static_cast<float>(random.uniform(0, most)); };
  PointCloud cloud;
  for (int i = 0; i < 64 * 512; ++i) {
    cloud.points.push_back({.x = any(50), .y = any(50), .z = any(5)});
    cloud.times.push_back(any(0.1));
  }
  return {.odom = Pose2{}, .gyro = Vec3{.z = 0.1}, .cloud = cloud};
}

template <typename Work>
double processor_ms(int repeats, const Work& work) {
  const bench::Stopwatch watch;
  for (int i = 0; i < repeats; ++i) work();
  return watch.milliseconds() / repeats;
}

void time_bag(int scans) {
  const testing::Scratch folder;
  {
    std::ofstream file(folder / "run.mcap", std::ios::binary);
    formats::RunMcap run([&file](std::string_view bytes) { file << bytes; }, {});
    Observation observation = random_cloud();
    for (int i = 1; i <= scans; ++i) {
      observation.t = 0.1 * i;
      run.add(observation, {}, {});
    }
    run.finish();
  }
  const double ms = processor_ms(1, [&folder] {
    const std::unique_ptr<Log> log = open_log(folder / "run.mcap", {}, [](const std::string&) {});
    while (log->next()) continue;
  });
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  fmt::print("bag of {:4} clouds, {:4} MB: {:.1f} ms a cloud, peak memory {} MB\n", scans,
             file_size(folder / "run.mcap") / 1'000'000, ms / scans, usage.ru_maxrss / 1000);
}

void time_line(const char* name, const Observation& observation, int repeats) {
  const std::string line = formats::observation_json(observation).str();
  nlohmann::json tree;
  const double own = processor_ms(repeats, [&line] { formats::parse_observation(line); });
  const double peer = processor_ms(repeats, [&] { tree = nlohmann::json::parse(line); });
  fmt::print("line of {}: {:.3f} ms, nlohmann/json {:.3f} ms, ratio {:.1f}\n", name, own, peer,
             peer / own);
}

}  // namespace
}  // namespace retrace

int main() try {
  using namespace retrace;
  for (const int scans : {20, 1000}) time_bag(scans);
  time_line("720 ranges", random_scan(), 2000);
  time_line("64 x 512 timed points", random_cloud(), 20);
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
