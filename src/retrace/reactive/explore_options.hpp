#pragma once

#include "retrace/core/pose2.hpp"

namespace retrace {

class Settings;

enum class LineFit { parallel, independent, smoothed };
enum class Keep { centre, left, right };

/// The defaults are the paper's, for a car of half a metre at 1.5 m/s, but for two: the paper does
/// not guard the body, and so needs a `slowing_range` of 0.5 m.
struct ExploreOptions {
  LineFit lines = LineFit::parallel;
  double smoothing_time = 0.2;
  Keep keep = Keep::centre;
  double side_distance = 1;
  double safe_range = 2;
  double cluster_inner = kPi / 9;
  double cluster_outer = kPi / 2;
  double proportional_gain = 3.5;
  double derivative_gain = 4;
  double stop_range = 0.8;
  double slowing_range = 0.35;
  double slowing_angle = kPi / 8;
  bool guard_body = true;
};

void declare(Settings& settings, ExploreOptions& options);

}  // namespace retrace
