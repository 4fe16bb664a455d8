#pragma once

namespace retrace {

class Settings;

struct WoahOptions {
  double safety_margin = 0;
  double min_impact_time = 1;
  double turn_intensity = 1.7;
  double turn_resistance = 1;
  double extra_margin = 0.1;
};

void declare(Settings& settings, WoahOptions& options);

}  // namespace retrace
