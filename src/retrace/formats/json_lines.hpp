#pragma once

#include <string>
#include <string_view>

#include "retrace/core/command.hpp"
#include "retrace/core/observation.hpp"
#include "retrace/core/robot.hpp"

// The lines of the stdio link and of .jsonl logs, without their line ends.

namespace retrace {
struct MissionState;
}

namespace retrace::formats {

/// Throws InputError with the cause.
Observation parse_observation(std::string_view line);

/// Whether a line that cannot be parsed still shows `"emergency_stop": true`.
bool asks_for_emergency_stop(std::string_view line);

/// Parsing the line gives back the same numbers, so a recording replays exactly.
std::string format_observation(const Observation& observation);

/// With a mission, the line also tells how its goals stand.
std::string format_command(const Command& command, Drive drive,
                           const MissionState* mission = nullptr);

/// One goal, as in `{"do": "repeat", "to": ["dock"]}`, or a list of them. Throws InputError with
/// the cause.
std::vector<Goal> parse_goals(std::string_view json);
std::string format_goal(const Goal& goal);
/// One JSON object, without the route's line.
std::string format_mission(const MissionState& mission);

}  // namespace retrace::formats
