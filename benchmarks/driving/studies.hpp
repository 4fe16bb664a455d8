#pragma once

#include <filesystem>

namespace retrace::bench {

/// The thesis's tables 3.1, 4.1, 4.2 and 5.1: printed, and with plots in `folder`/report.html.
void repeat_thesis_comparisons(const std::filesystem::path& folder);

/// Step time on a short and a long route, and repairing a tree against growing a new one.
void measure_scaling();
/// Ten times the log, the route and the obstacles, and memory over an hour.
void measure_growth();

/// Drives the random scenarios from `first` to `last`, and names each that fails. False where one
/// collides. With a single scenario, prints its every step.
bool run_campaign(int first, int last);

}  // namespace retrace::bench
