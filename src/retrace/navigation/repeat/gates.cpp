#include "retrace/navigation/repeat/gates.hpp"

#include <algorithm>
#include <set>

namespace retrace::navigation {

Gates::View Gates::look(std::deque<Gateway>& gateways, double here, double body_radius, double t) {
  // More than the usual margin, so that a shut door at the very start is no obstacle, m.
  constexpr double kStandOff = 0.5;
  constexpr double kAskFrom = 10;
  while (!gateways.empty() && gateways.front().to + body_radius < here) gateways.pop_front();

  View view;
  std::set<std::string> promised;
  for (Gateway& gateway : gateways) {
    const double line = gateway.from - gateway.nose - kStandOff;
    bool is_open = gateway.is_entered;
    const auto grant = grants_.find(gateway.name);
    if (!is_open && grant != grants_.end() && t <= grant->second &&
        promised.insert(gateway.name).second) {
      is_open = true;
      if (here > line) grant->second = std::max(grant->second, t + 1);
      gateway.is_entered = here > gateway.from;
      if (gateway.is_entered) grants_.erase(grant);
    }
    const double distance = std::max(gateway.from - here, 0.0);
    // Of two gates in a row, the one that holds the robot is the one to tell of.
    if (distance < kAskFrom && (!view.request || (!is_open && here > line - 1)))
      view.request = {.name = gateway.name, .distance = distance, .is_granted = is_open};
    if (is_open) continue;
    view.hold_at = line;
    break;
  }
  return view;
}

}  // namespace retrace::navigation
