#pragma once

namespace retrace {

class Settings;

/// Each criterion proposes `speed / (1 + weight·x²)`, and the slowest wins.
struct SchedulerOptions {
  bool enabled = true;
  double least_speed = 0.3;
  double planar_curvature = 0.6;
  double profile_curvature = 30;
  double end_of_route = 0.5;
  double lateral_offset = 0.2;
  double obstacle = 0.04;
};

void declare(Settings& settings, SchedulerOptions& options);

enum class MpcMode {
  homotopy,  ///< Tracks the route itself, within the corridor round the plan
  direct     ///< Tracks the plan, and trusts it to be free
};

struct ControllerOptions {
  MpcMode mode = MpcMode::homotopy;
  int steps = 20;
  double step = 0.2;
  double lateral_weight = 60;
  double heading_weight = 6;
  double smoothness = 1;
  SchedulerOptions scheduler;
};

void declare(Settings& settings, ControllerOptions& options);

}  // namespace retrace
