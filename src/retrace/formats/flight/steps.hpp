#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "retrace/core/command.hpp"
#include "retrace/core/observation.hpp"

namespace retrace::formats {

/// One input to the navigator, and its answer.
struct FlightStep {
  Observation observation;
  bool is_usable = true;  ///< Of an input that is not, only the switches are kept
  Command command;
  DiskTrouble disk;
};

/// A line of the stdio link, with the answer added, so that a file of them is a log too.
std::string format_flight_step(const FlightStep& step);
/// Leaves out the command's reason, which is for people. Throws InputError.
FlightStep parse_flight_step(std::string_view line);

std::filesystem::path flight_segment(const std::filesystem::path& folder, std::size_t number);

}  // namespace retrace::formats
