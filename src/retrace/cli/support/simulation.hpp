#pragma once

#include "retrace/cli/support/arguments.hpp"

// What `sim` and `demo` share.

namespace retrace::cli {

struct SimulationArguments {
  SharedArguments shared;
  bool record = false;
};

void add_simulation_options(Parser& command, SimulationArguments& arguments);

/// Runs a scenario and presents its result. Throws JobError unless the robot arrived.
void simulate(const Yaml& file, const std::string& name, const SimulationArguments& arguments);

}  // namespace retrace::cli
