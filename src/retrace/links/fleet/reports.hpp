#pragma once

#include "retrace/formats/fleet/records.hpp"
#include "retrace/links/fleet/options.hpp"
#include "retrace/navigation/mission_state.hpp"
#include "retrace/navigation/options.hpp"

// What a vehicle tells its master. Each adds to a message's header.

namespace retrace::fleet {

/// What holds for as long as its cause does.
struct Trouble {
  std::string type;
  std::string cause;
  bool needs_person = false;
};

/// The robot after one step.
struct Snapshot {
  std::shared_ptr<const MissionState> mission;
  FleetState fleet;
  Velocity velocity;
  double position_sigma = 0;
  bool is_field_violated = false;
  std::vector<Trouble> troubles;
};

formats::JsonObject state_message(formats::JsonObject header, const Snapshot& robot,
                                  const formats::MapList& maps);
formats::JsonObject visualization_message(formats::JsonObject header, const Snapshot& robot);
formats::JsonObject factsheet_message(formats::JsonObject header, const Robot& robot,
                                      const Options& options, const FleetOptions& work);

}  // namespace retrace::fleet
