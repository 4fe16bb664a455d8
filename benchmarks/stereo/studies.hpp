#pragma once

#include <filesystem>

#include "retrace/sim/scenario.hpp"

// See docs/benchmarks/stereo.md.

namespace retrace::bench {

void compare_descriptors(const std::filesystem::path& photos);
void time_stereo_odometry(const std::filesystem::path& path);
void time_experiences(sim::Scenario scenario);
void drive_into_the_night(sim::Scenario scenario);
void assess_terrain(sim::Scenario scenario, int drives);

}  // namespace retrace::bench
