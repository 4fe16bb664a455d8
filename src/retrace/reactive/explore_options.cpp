#include "retrace/reactive/explore_options.hpp"

#include "retrace/core/settings.hpp"

namespace retrace {

void declare(Settings& settings, ExploreOptions& options) {
  settings.add_choice("explore.lines", options.lines, {"parallel", "independent", "smoothed"},
                      "How the two bounding lines are fitted");
  settings.add("explore.smoothing_time", options.smoothing_time, "s", {0.01, 10},
               "Time constant of smoothed lines");
  settings.add_choice("explore.keep", options.keep, {"centre", "left", "right"},
                      "Drive midway between the lines, or at a distance from one");
  settings.add("explore.side_distance", options.side_distance, "m", {0.05, 50},
               "From the robot's origin to the line that it keeps to");
  settings.add("explore.safe_range", options.safe_range, "m", {0.1, 100},
               "A gap holds only rays that are longer");
  settings.add("explore.cluster_inner", options.cluster_inner, "rad", {0.01, 1},
               "Each side's cluster starts this far off the gap's heading");
  settings.add("explore.cluster_outer", options.cluster_outer, "rad", {1.05, 3},
               "Each side's cluster ends this far off the gap's heading");
  settings.add("explore.proportional_gain", options.proportional_gain, "1/s²", {0.01, 100},
               "Gain on the error in distance");
  settings.add("explore.derivative_gain", options.derivative_gain, "1/s", {0.01, 100},
               "Gain on that error's rate of change");
  settings.add("explore.stop_range", options.stop_range, "m", {0, 50},
               "The speed is zero with an obstacle this far ahead of the sensor");
  settings.add("explore.slowing_range", options.slowing_range, "m", {0.01, 50},
               "Beyond that, the speed recovers exponentially over this distance");
  settings.add("explore.slowing_angle", options.slowing_angle, "rad", {0.01, 1.5},
               "How far to each side of straight ahead an obstacle slows the robot");
  settings.add("explore.guard_body", options.guard_body,
               "Steer the body wide of corners, and brake for what it would sweep");
}

}  // namespace retrace
