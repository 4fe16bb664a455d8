#include "retrace/reactive/woah_options.hpp"

#include "retrace/core/settings.hpp"

namespace retrace {

void declare(Settings& settings, WoahOptions& options) {
  settings.add("woah.safety_margin", options.safety_margin, "m", {0, 10},
               "How much wider than the robot a corridor is; 0 takes twice `margin`");
  settings.add("woah.min_impact_time", options.min_impact_time, "s", {0.1, 60},
               "The robot stays this long from the place where it would have to stop");
  settings.add("woah.turn_intensity", options.turn_intensity, "", {0.1, 10},
               "Larger values turn harder for a small change of direction");
  settings.add("woah.turn_resistance", options.turn_resistance, "", {0, 50},
               "Larger values favour corridors that point at the goal over longer ones");
  settings.add("woah.extra_margin", options.extra_margin, "m", {0, 5},
               "Further width that a corridor needs to be chosen");
}

}  // namespace retrace
