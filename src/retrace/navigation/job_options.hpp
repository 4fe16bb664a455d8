#pragma once

#include <string>

namespace retrace {

class Settings;

/// Settings of a site's work.
struct JobOptions {
  double station_distance = 0.02;
  double station_angle = 0.0175;
  double tag_offset = 0.5;
  double grant_time = 60;
  bool resume = false;
  std::string time_zone;
  double stale_days = 14;
};

/// Levels are shares of a full charge.
struct BatteryOptions {
  double low = 0.2;
  double full = 0.9;
  double reserve = 0.1;
  double range = 0;
  double patience = 600;
};

void declare(Settings& settings, JobOptions& options);
void declare(Settings& settings, BatteryOptions& options);

}  // namespace retrace
