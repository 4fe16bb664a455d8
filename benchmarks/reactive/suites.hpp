#pragma once

#include <filesystem>
#include <vector>

#include "common/stopwatch.hpp"
#include "reactive/rivals.hpp"
#include "retrace/navigation/options.hpp"

// Each suite prints a line for every drive that fails, and then its figures.

namespace retrace::bench {

/// A `rival` drives in Retrace's place.
void run_barn(const std::filesystem::path& folder, const NavigationOptions& options,
              const Rival* rival = nullptr);
void run_yard(const NavigationOptions& options);
void run_thickets(const NavigationOptions& options);
void run_tracks(const std::filesystem::path& folder, const NavigationOptions& options,
                const Rival* rival = nullptr);
void run_speed();

inline double variance(std::vector<double> values) {
  const double centre = mean(values);
  for (double& value : values) value = square(value - centre);
  return mean(values);
}

}  // namespace retrace::bench
