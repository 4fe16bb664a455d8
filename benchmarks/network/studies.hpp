#pragma once

#include <filesystem>

// See docs/benchmarks/network.md.

namespace retrace::bench {

/// False where a map was lost.
bool measure_kills(int count);
/// It leaves its two maps in `folder`.
void measure_network_scaling(const std::filesystem::path& folder);
void measure_consistency();
void measure_stalls();

/// The field test: one teach, any number of shards, and the sum of their results.
void teach_estate(const std::filesystem::path& folder);
void drive_shard(const std::filesystem::path& folder, int shard, int days);
/// False where the robot collided.
bool merge_shards(const std::filesystem::path& folder);

}  // namespace retrace::bench
