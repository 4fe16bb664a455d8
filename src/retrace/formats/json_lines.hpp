#pragma once

#include <string>
#include <string_view>

#include "retrace/core/command.hpp"
#include "retrace/core/observation.hpp"
#include "retrace/core/robot.hpp"

// The lines of the stdio link and of .jsonl logs, without their line ends.

namespace retrace {

/// Throws InputError with the cause.
Observation parse_observation(std::string_view line);

/// Whether a line that cannot be parsed still shows `"emergency_stop": true`.
bool asks_for_emergency_stop(std::string_view line);

/// Parsing the line gives back the same numbers, so a recording replays exactly.
std::string format_observation(const Observation& observation);

std::string format_command(const Command& command, Drive drive);

}  // namespace retrace
