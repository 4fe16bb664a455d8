#pragma once

namespace retrace {

class Settings;

enum class Destination { end, start };
enum class RouteCost { distance, freshness };

/// Settings of missions on a network of routes.
struct NetworkOptions {
  Destination destination = Destination::end;
  RouteCost cost = RouteCost::distance;
  double join_distance = 0.4;
  double patience = 15;
  bool backtrack = true;
  bool remember = false;
  int experiences = 0;
};

void declare(Settings& settings, NetworkOptions& options);

}  // namespace retrace
