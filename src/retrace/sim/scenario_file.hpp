#pragma once

#include "retrace/formats/notify.hpp"
#include "retrace/formats/yaml.hpp"
#include "retrace/sim/scenario.hpp"

namespace retrace::sim {

/// Reads the format of docs/simulator.md. `robot` takes the place of the file's own.
/// Throws InputError.
Scenario read_scenario(const Yaml& file, const Notify& notify,
                       const std::optional<Robot>& robot = {});

}  // namespace retrace::sim
