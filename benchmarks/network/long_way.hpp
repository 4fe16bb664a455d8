#pragma once

#include <filesystem>
#include <functional>

#include "retrace/map/map.hpp"
#include "retrace/sim/scenario.hpp"

namespace retrace::bench {

/// 500 m among boxes, with a new obstacle every 50 m.
sim::Scenario long_way();

/// Lays copies of one teach end to end.
void write_copies(const Map& original, int copies, const std::filesystem::path& path);

/// So that the work has a peak of memory of its own.
void in_child(const std::function<void()>& work);

double peak_megabytes();

}  // namespace retrace::bench
