#include "retrace/control/controller_options.hpp"

#include "retrace/core/settings.hpp"

namespace retrace {

void declare(Settings& settings, SchedulerOptions& options) {
  settings.add("scheduler.enabled", options.enabled,
               "Whether to slow down for the criteria below; the robot always brakes for a stop");
  settings.add("scheduler.least_speed", options.least_speed, "m/s", {0.01, 50},
               "No criterion asks for less");
  settings.add("scheduler.planar_curvature", options.planar_curvature, "m²", {0, 1000},
               "γ: slows on bends");
  settings.add("scheduler.profile_curvature", options.profile_curvature, "m²", {0, 1e5},
               "δ: slows over crests and dips");
  settings.add("scheduler.end_of_route", options.end_of_route, "", {0, 100},
               "ε: slows for the last 2 m");
  settings.add("scheduler.lateral_offset", options.lateral_offset, "1/m²", {0, 1000},
               "ζ: slows away from the route");
  settings.add("scheduler.obstacle", options.obstacle, "m²", {0, 1000},
               "η: slows near new obstacles");
}

void declare(Settings& settings, ControllerOptions& options) {
  settings.add_choice("controller.mode", options.mode, {"homotopy", "direct"},
                      "Track the route within the plan's corridor, or the plan itself");
  settings.add("controller.steps", options.steps, "", {5, 200}, "Steps in the horizon");
  settings.add("controller.step", options.step, "s", {0.02, 1}, "Length of a step");
  settings.add("controller.lateral_weight", options.lateral_weight, "1/m²", {0.1, 1e4},
               "Cost of lateral error");
  settings.add("controller.heading_weight", options.heading_weight, "1/rad²", {0.1, 1e4},
               "Cost of heading error");
  settings.add("controller.smoothness", options.smoothness, "", {0.01, 1000},
               "Scales the cost of changing speed and turn");
  declare(settings, options.scheduler);
}

}  // namespace retrace
