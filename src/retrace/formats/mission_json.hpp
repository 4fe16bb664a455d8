#pragma once

#include "retrace/formats/text/json_writer.hpp"
#include "retrace/navigation/mission_state.hpp"

// The parts of a mission's state that the link, the console and the command line share.

namespace retrace::formats {

Json spot_json(Spot spot);
Json residual_json(const Pose2& residual);
/// Only what is set.
JsonObject rules_json(const Rules& rules);
JsonObject stale_json(const StaleStretch& stretch);
/// Tags, gate, action, residual, battery and schedules, each where there is one.
void add_work(const MissionState& mission, JsonObject& json);

}  // namespace retrace::formats
