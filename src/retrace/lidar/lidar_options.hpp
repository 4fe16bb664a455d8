#pragma once

namespace retrace {

class Settings;

/// Settings of teaching, localization and perception. Voxel sizes follow from the data.
struct LidarOptions {
  double wheel_drift = 0.1;
  double blind_distance = 2;
  double least_fit = 0.8;
  double largest_sigma = 0.5;

  double step_height = 0.12;
  double steepest_slope = 0.45;
  double terrain_reach = 7;
  double roughness_sigmas = 3;
  bool growth_is_passable = true;
  double obstacle_range = 15;
  int support = 3;
  double sharp_height = 0.08;
  double most_growth = 0.2;

  double largest_slide = 3;
  int search_pace = 160;
};

void declare(Settings& settings, LidarOptions& options);

}  // namespace retrace
