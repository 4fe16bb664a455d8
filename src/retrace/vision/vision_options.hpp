#pragma once

namespace retrace {

class Settings;

/// Settings of stereo navigation, and of terrain assessment for any sensor.
struct VisionOptions {
  int features = 700;
  bool colour_constant = true;
  double colour_weight = 0.48;
  int experiences = 5;
  int enough_matches = 100;
  int budget = 12000;
  int least_matches = 12;
  double corridor = 0.2;

  bool assesses_lidar = false;
  double change_height = 0.15;
  double assessed_range = 4;

  int lasting_features = 1500;
};

void declare(Settings& settings, VisionOptions& options);

}  // namespace retrace
