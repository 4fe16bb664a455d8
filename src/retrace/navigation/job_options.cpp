#include "retrace/navigation/job_options.hpp"

#include "retrace/core/settings.hpp"

namespace retrace {

void declare(Settings& settings, JobOptions& options) {
  settings.add("jobs.station_distance", options.station_distance, "m", {0.005, 10},
               "How near to a place the robot tries to stop");
  settings.add("jobs.station_angle", options.station_angle, "rad", {0.003, 4},
               "How near to that place's heading");
  settings.add("jobs.tag_offset", options.tag_offset, "m", {0.05, 50},
               "Tags are off while the robot is further than this from the line");
  settings.add("jobs.grant_time", options.grant_time, "s", {1, 1e6},
               "How long a gate's grant holds before the robot comes");
  settings.add(
      "jobs.resume", options.resume,
      "Whether the work goes on by itself after a restart, and does not wait for a `resume`");
  settings.add("jobs.time_zone", options.time_zone,
               "Of schedules that name none, as `Europe/Rome`; by default the computer's");
  settings.add("jobs.stale_days", options.stale_days, "d", {0.001, 1e4},
               "A way that has not been driven for this long is stale");
}

void declare(Settings& settings, BatteryOptions& options) {
  settings.add("battery.low", options.low, "", {0, 1}, "Go to charge below this level");
  settings.add("battery.full", options.full, "", {0.05, 1}, "Charge up to this level");
  settings.add("battery.reserve", options.reserve, "", {0, 1},
               "The level that must be left on coming back");
  settings.add("battery.range", options.range, "m", {0, 1e7},
               "How far a full charge goes at the most; the robot also measures it. 0 for unknown");
  settings.add("battery.patience", options.patience, "s", {10, 1e6},
               "Give up on a charger that has not added 1 % in this time");
}

}  // namespace retrace
