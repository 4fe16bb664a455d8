#pragma once

#include <string>
#include <string_view>

#include "retrace/core/command.hpp"
#include "retrace/core/health.hpp"
#include "retrace/core/observation.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/formats/clouds/points_json.hpp"
#include "retrace/formats/notify.hpp"
#include "retrace/formats/text/json_writer.hpp"

// The lines of the stdio link and of .jsonl logs, without their line ends.

namespace retrace {
struct MissionState;
struct Status;
}  // namespace retrace

namespace retrace::formats {

/// Throws InputError with the cause. With `reads_answer`, the line's `answer` is the command sent.
/// A hint that cannot be used is left out, and `passed_over` is told why.
Observation parse_observation(std::string_view line, bool reads_answer = false,
                              const Notify& passed_over = {});

/// Whether a line that cannot be parsed still shows `"emergency_stop": true`.
bool asks_for_emergency_stop(std::string_view line);

/// Parsing the line gives back the same numbers, so a recording replays exactly.
JsonObject observation_json(const Observation& observation, PointForm form = PointForm::listed);

/// With a mission, the line also tells how its goals stand.
JsonObject command_json(const Command& command, Drive drive, const MissionState* mission = nullptr);

/// The same, with the health of the sensors.
JsonObject answer_json(const Command& command, Drive drive, const Status& status);
JsonObject health_json(const std::vector<SensorHealth>& health);

/// One goal, as in `{"do": "repeat", "to": ["dock"]}`, or a list of them. Throws InputError with
/// the cause.
std::vector<Goal> parse_goals(std::string_view json);
JsonObject goal_json(const Goal& goal);
Json steps_json(const std::vector<RouteStep>& steps);
inline const char* facing_word(bool turned_about) { return turned_about ? "against" : "along"; }
/// Without the route's line.
JsonObject mission_json(const MissionState& mission);

}  // namespace retrace::formats
