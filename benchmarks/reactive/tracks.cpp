#include <fmt/core.h>

#include <set>

#include "navigation/routeless/courses.hpp"
#include "reactive/suites.hpp"
#include "retrace/core/error.hpp"
#include "retrace/formats/obstacle_file.hpp"
#include "retrace/formats/route_file.hpp"
#include "retrace/navigation/explore.hpp"
#include "retrace/sim/scenery.hpp"
#include "retrace/sim/scoring/scorer.hpp"
#include "retrace/sim/surroundings.hpp"

namespace retrace::bench {
namespace {

namespace fs = std::filesystem;

/// The measures of the bounding-lines paper, a value for each step.
struct LapMeasures {
  std::vector<double> proximity;  ///< Of the origin to the nearest wall
  std::vector<double> steer;
  std::vector<double> speed;  ///< As commanded
  double seconds = 0;
};

bool drive_lap(const fs::path& centre_line, const NavigationOptions& options, const Rival* rival,
               LapMeasures& all) {
  const std::string file = centre_line.filename().string();
  const std::string name = file.substr(0, file.rfind('_'));
  const Notify ignore = [](const std::string&) {};
  const OccupancyGrid grid =
      formats::read_grid(centre_line.parent_path() / (name + "_map.yaml"), ignore);
  sim::Scenario scenario{.mode = sim::Mode::explore,
                         .robot = testing::racer(),
                         .settings = options,
                         .route = read_route(centre_line, testing::racer(), {}, ignore),
                         .world = sim::walls_of(grid)};
  scenario.time_limit = 1.5 * sim::length_of(scenario.route) / scenario.cruising_speed();
  sim::Surroundings walls;
  for (const sim::Body& body : scenario.world) walls.add(body);

  Navigator navigator(make_explore(scenario.robot, options), scenario.robot, options);
  const Driver driver = rival != nullptr
                            ? rival->driver(scenario.robot, std::nullopt)
                            : [&](const Observation& seen) { return navigator.step(seen); };
  sim::Simulator simulator(scenario, sim::Phase::drive);
  sim::Scorer scorer(scenario);
  const double end = sim::length_of(scenario.route) - 0.1;
  double least = 10;
  bool has_lapped = false;
  while (!scorer.is_over() && !has_lapped) {
    const Command command = driver(simulator.observe());
    const sim::Sample& sample = scorer.add(simulator.truth(), navigator.status(), command);
    has_lapped = !scorer.is_over() && sample.placement.progress >= end;
    all.proximity.push_back(walls.clearance(Footprint(), sample.pose, 0, 2));
    all.steer.push_back(command.steer);
    all.speed.push_back(command.speed);
    least = std::min(least, all.proximity.back());
    simulator.advance(command);
  }
  const sim::Result result = scorer.result();
  all.seconds += result.time;
  if (rival == nullptr || !has_lapped) {
    fmt::print("  {}: {} after {:.0f} m at {:.3f} m/s, least proximity {:.2f} m {}\n", name,
               has_lapped ? "lapped" : name_of(result.outcome), result.distance,
               result.distance / result.time, least, result.reason);
  }
  return has_lapped;
}

}  // namespace

void run_tracks(const fs::path& folder, const NavigationOptions& options, const Rival* rival) {
  std::set<fs::path> centre_lines;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.path().string().ends_with("_centerline.csv")) centre_lines.insert(entry.path());
  }
  if (centre_lines.empty()) throw InputError(folder.string() + ": it holds no *_centerline.csv");
  LapMeasures all;
  int laps = 0;
  for (const fs::path& path : centre_lines) laps += drive_lap(path, options, rival, all) ? 1 : 0;

  std::vector<double> magnitudes = all.steer;
  for (double& steer : magnitudes) steer = std::abs(steer);
  fmt::print("lapped {} of {} in {:.0f} s; proximity least {:.3f} m, mean {:.3f} m\n", laps,
             centre_lines.size(), all.seconds, quantile(all.proximity, 0), mean(all.proximity));
  fmt::print(
      "steering: mean size {:.3f} rad, variance {:.4f}; speed: mean {:.3f} m/s, variance {:.4f}\n",
      mean(magnitudes), variance(all.steer), mean(all.speed), variance(all.speed));
}

}  // namespace retrace::bench
