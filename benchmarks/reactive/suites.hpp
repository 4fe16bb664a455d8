#pragma once

#include <cmath>
#include <ctime>
#include <filesystem>
#include <vector>

#include "retrace/navigation/options.hpp"

// Each suite prints a line for every drive that fails, and then its figures.

namespace retrace::bench {

void run_barn(const std::filesystem::path& folder, const NavigationOptions& options);
void run_yard(const NavigationOptions& options);
void run_thickets(const NavigationOptions& options);
void run_tracks(const std::filesystem::path& folder, const NavigationOptions& options);
void run_speed();

inline double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

/// NaN for no values.
inline double mean_of(const std::vector<double>& values) {
  double sum = 0;
  for (const double value : values) sum += value;
  return sum / static_cast<double>(values.size());
}

inline double variance_of(std::vector<double> values) {
  const double mean = mean_of(values);
  for (double& value : values) value = square(value - mean);
  return mean_of(values);
}

}  // namespace retrace::bench
