#include <fmt/core.h>

#include "retrace/sim/drives/mission.hpp"
#include "stereo/studies.hpp"

namespace retrace::bench {

std::string repeat_once(sim::Scenario scenario, Map& map, bool remembers) {
  constexpr double kGivesUpAfter = 8;
  scenario.settings.network.remember = remembers;
  scenario.settings.seed = static_cast<std::uint64_t>(100 * scenario.hour + scenario.wind);
  scenario.goals = {{Goal{}}};
  scenario.time_limit =
      kGivesUpAfter + 1.4 * sim::length_of(scenario.route) / scenario.cruising_speed();
  double frames = 0;
  double localized = 0;
  const sim::Result result = sim::run_mission(scenario, map, [&](const sim::Step& step) {
    ++frames;
    localized += step.status.estimate.state == Localization::localized ? 1 : 0;
  });
  if (result.distance == 0) return "never sets off: " + result.reason;
  const std::string errors = fmt::format(
      "RMSE {:.1f} cm, at most {:.1f}; {:.0f} % localized; {} stops", 100 * result.rmse.lateral,
      100 * result.greatest_deviation, 100 * localized / frames, result.stops);
  if (result.outcome == sim::Outcome::arrived) return "arrives; " + errors;
  return fmt::format("{} after {:.1f} m ({}); {}", name_of(result.outcome), result.distance,
                     result.reason, errors);
}

void drive_into_the_night(sim::Scenario scenario) {
  MemoryMap taught;
  sim::teach(scenario, taught);
  MemoryMap bridged = taught;
  fmt::print("| Hour | With bridging experiences | The teach alone |\n");
  for (const double hour : {13.0, 14.0, 15.0, 16.0, 17.0, 17.5, 18.0, 18.3, 18.6, 18.9, 19.1, 19.25,
                            19.4, 19.6, 20.0, 23.0}) {
    scenario.hour = hour;
    const bool is_compared = hour == std::floor(hour) && hour != 13 && hour != 15;
    fmt::print("| {} | {} | {} |\n", hour, repeat_once(scenario, bridged, true),
               is_compared ? repeat_once(scenario, taught, false) : "");
    std::fflush(stdout);
  }
}

}  // namespace retrace::bench
