#pragma once

namespace retrace {

class Settings;

struct PlannerOptions {
  double lateral_weight = 0.5;
  double turn_price = 1.0;
  double switch_cost = 0.75;
  double horizon = 12;
  int batch_size = 150;
  int batches = 2;
  int offline_batches = 40;
  double rewire_factor = 1.1;
};

void declare(Settings& settings, PlannerOptions& options);

}  // namespace retrace
