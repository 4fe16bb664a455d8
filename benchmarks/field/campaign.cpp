#include "field/campaign.hpp"

#include <fmt/core.h>

#include <ctime>

#include "retrace/navigation/repeat.hpp"
#include "retrace/sim/run.hpp"
#include "retrace/sim/scoring/scorer.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::field {
namespace {

double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

/// As `sim::repeat`, but with the navigator timed apart from the simulator.
sim::Result timed_repeat(const sim::Scenario& scenario, const Map& map, Campaign& campaign) {
  Navigator navigator(make_repeat(map, scenario.robot, scenario.settings), scenario.robot,
                      scenario.settings);
  sim::Simulator simulator(scenario, sim::Phase::drive);
  sim::Scorer scorer(scenario);
  const double started = processor_seconds();
  while (!scorer.is_over()) {
    const Observation observation = simulator.observe();
    const double began = processor_seconds();
    const Command command = navigator.step(observation);
    campaign.step_seconds.push_back(processor_seconds() - began);
    scorer.add(simulator.truth(), navigator.status(), command);
    simulator.advance(command);
  }
  campaign.repeat_seconds += processor_seconds() - started;
  sim::Result result = scorer.result();
  fmt::print(
      stderr,
      "{}, seed {}, {} obstacles: {} after {:.0f} m; clearance {:.3f} m, free RMSE {:.3f} m, "
      "{} stops {}\n",
      campaign.name, scenario.settings.seed, scenario.obstacles.size(), name_of(result.outcome),
      result.distance, result.least_clearance, result.free_rmse.lateral, result.stops,
      result.reason);
  return result;
}

}  // namespace

Campaign run_campaign(std::string name, sim::Scenario scenario, int repeats,
                      const std::filesystem::path& map_path) {
  Campaign campaign{.name = std::move(name), .route_length = sim::length_of(scenario.route)};
  scenario.mode = sim::Mode::repeat;
  std::filesystem::remove(map_path);
  sim::teach(scenario, *create_map(map_path));
  campaign.map_bytes = static_cast<double>(std::filesystem::file_size(map_path));

  const std::unique_ptr<const Map> map = open_map(map_path);
  for (int i = 0; i < repeats; ++i) {
    campaign.repeats.push_back(timed_repeat(scenario, *map, campaign));
    ++scenario.settings.seed;
  }
  scenario.obstacles.clear();
  campaign.clear = timed_repeat(scenario, *map, campaign);
  return campaign;
}

}  // namespace retrace::field
