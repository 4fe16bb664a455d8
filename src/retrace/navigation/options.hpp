#pragma once

#include <cstdint>

#include "retrace/lidar/lidar_options.hpp"

namespace retrace {

class Settings;

/// Every setting of the navigator.
struct NavigationOptions {
  double speed = 0;
  double corridor = 2.5;
  double margin = 0.3;
  std::uint64_t seed = 1;
  LidarOptions lidar;
};

void declare(Settings& settings, NavigationOptions& options);

}  // namespace retrace
