#pragma once

#include <filesystem>

#include "retrace/map/map.hpp"
#include "retrace/sim/scenario.hpp"

// See docs/benchmarks/stereo.md.

namespace retrace::bench {

/// The photos were not taken from one spot, and only their horizontal offsets are dependable.
inline constexpr float kOffsetTolerance = 35;

struct PhotoPlace {
  std::string name;
  Image leaf;
  Image snow;
  float offset = 0;  ///< From the one to the other, pixels
};

std::vector<PhotoPlace> read_photo_places(const std::filesystem::path& photos);

/// One cell of a table. The last reason is for a robot that did not arrive.
std::string repeat_once(sim::Scenario scenario, Map& map, bool remembers);

void match_seasons(const std::filesystem::path& photos);
void compare_descriptors(const std::filesystem::path& photos);
void time_stereo_odometry(const std::filesystem::path& path);
void time_experiences(sim::Scenario scenario);
void drive_into_the_night(sim::Scenario scenario);
void try_camera_faults(const sim::Scenario& sound);
/// The map is made in a new file.
void drive_campaign(sim::Scenario scenario, const std::filesystem::path& file);
void assess_terrain(sim::Scenario scenario, int drives);

}  // namespace retrace::bench
