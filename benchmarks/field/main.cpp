// The experiments of chapter 5 of Sehn's thesis, in the simulator. See docs/benchmarks/field.md.

#include <fmt/core.h>

#include <cstdlib>

#include "field/tables.hpp"
#include "retrace/report/output_file.hpp"
#include "retrace/report/plot.hpp"
#include "retrace/sim/scenario_file.hpp"

namespace retrace::field {
namespace {

namespace fs = std::filesystem;

report::Plot lateral_plot(const Campaign& campaign) {
  report::Plot plot{.title = campaign.name + ": true lateral error of each simulated repeat",
                    .x = {.label = "Along the route, m"},
                    .y = {.label = "To the left, m"},
                    .width = 1120};
  for (const sim::Result& result : campaign.repeats) {
    report::Series& series = plot.series.emplace_back();
    for (const sim::Sample& sample : result.samples) {
      series.points.push_back({sample.placement.progress, sample.placement.lateral_error});
    }
  }
  for (const sim::Encounter& met : campaign.repeats.front().encounters) {
    plot.shaded.push_back({.from = met.progress - sim::kInteractionReach,
                           .to = met.progress + sim::kInteractionReach});
  }
  return plot;
}

void run_all(const fs::path& out, int repeats, const std::vector<fs::path>& files) {
  fs::create_directories(out);
  const auto notify = [](const std::string& line) { fmt::print(stderr, "{}\n", line); };
  std::vector<Campaign> campaigns;
  std::string details;
  for (const fs::path& file : files) {
    const std::string name = file.stem().string();
    const Campaign& campaign = campaigns.emplace_back(run_campaign(
        name, sim::read_scenario(Yaml::read(file), notify), repeats, out / (name + ".retrace")));
    report::write_file(out / (name + ".svg"), to_svg(lateral_plot(campaign)));
    details += fmt::format("\n### {}\n\n{}", name, obstacle_table(campaign));
  }
  fmt::print("{}{}", overview_table(campaigns), details);
}

}  // namespace
}  // namespace retrace::field

int main(int argc, char** argv) {
  const long repeats = argc >= 4 ? std::strtol(argv[2], nullptr, 10) : 0;
  if (repeats < 1 || repeats > 1000) {
    std::fputs("usage: bench_field OUT_FOLDER REPEATS SCENARIO.yaml...\n", stderr);
    return 2;
  }
  try {
    retrace::field::run_all(argv[1], static_cast<int>(repeats), {argv + 3, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bench_field: %s\n", error.what());
    return 1;
  }
}
