#pragma once

#include <filesystem>

// See docs/benchmarks/network.md.

namespace retrace::bench {

/// False where a map was lost.
bool measure_kills(int count);
/// It leaves its two maps in `folder`.
void measure_network_scaling(const std::filesystem::path& folder);
/// Wall time from scan to command, on so many copies of a way. One beam is a planar laser.
void measure_latency(const std::filesystem::path& folder, int beams, int copies, double minutes);
void measure_consistency();
void measure_stalls();

/// The field test: one teach, any number of shards, and the sum of their results.
void teach_estate(const std::filesystem::path& folder);
void drive_shard(const std::filesystem::path& folder, int shard, int days);
/// False where the robot collided.
bool merge_shards(const std::filesystem::path& folder);

/// Cold starts on the estate that `teach_estate` has left in the folder.
void time_estate_starts(const std::filesystem::path& folder);
/// A hundred on each site. False if any claims a wrong place.
bool measure_starts(int first_site, int sites);

void measure_stations();

}  // namespace retrace::bench
