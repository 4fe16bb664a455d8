#include <fmt/core.h>

#include "network/studies.hpp"
#include "retrace/core/random.hpp"
#include "support/consistency.hpp"
#include "support/kill_trial.hpp"

namespace retrace::bench {

bool measure_kills(int count) {
  const testing::KillTrial trial;
  Random random(1);
  int lost = 0;
  int recorded = 0;
  int merged = 0;
  double longest = 0;
  for (int i = 0; i < count; ++i) {
    const bool branches = i % 2 == 1;
    const double duration = trial.duration(branches);
    // Half of the branches are killed within milliseconds of their merge's commit.
    const bool aims_at_merge = i % 4 == 3;
    const double pace = aims_at_merge ? 10 : 1;
    const double t =
        aims_at_merge ? duration + random.uniform(-0.02, 0.15) : random.uniform(0, duration);
    const testing::KillTrial::Outcome outcome = trial.run(branches, t, pace);
    for (const std::string& fault : outcome.faults) fmt::print("kill {}: {}\n", i, fault);
    lost += outcome.faults.empty() ? 0 : 1;
    recorded += outcome.had_recorded ? 1 : 0;
    merged += outcome.is_merged ? 1 : 0;
    if (!aims_at_merge) longest = std::max(longest, outcome.lost_seconds);
  }
  fmt::print(
      "{} kills: {} maps lost or damaged; {} held some of the teach, {} its merge; at most {:.1f} "
      "s of a teach lost\n",
      count, lost, recorded, merged, longest);
  return lost == 0;
}

void measure_consistency() {
  testing::Consistency consistency;
  for (std::uint64_t seed = 1; seed <= 50; ++seed) consistency.add_drive(seed);
  fmt::print(
      "| State | Errors | Within 1 σ | 2 σ | 3 σ | RMS of error over σ "
      "|\n|---|---|---|---|---|---|\n");
  for (const auto& [name, tally] : {std::pair("Localized", &consistency.localized),
                                    std::pair("Dead reckoning", &consistency.blind)}) {
    fmt::print("| {} | {} | {:.1f} % | {:.1f} % | {:.1f} % | {:.2f} |\n", name,
               tally->ratios.size(), 100 * tally->share_within(1), 100 * tally->share_within(2),
               100 * tally->share_within(3), tally->rms_ratio());
  }
}

}  // namespace retrace::bench
