#pragma once

#include <filesystem>

#include "retrace/sim/result.hpp"
#include "retrace/sim/scenario.hpp"

namespace retrace::field {

/// One teach, one repeat of the clear route, and several among the obstacles.
struct Campaign {
  std::string name;
  double route_length = 0;
  double map_bytes = 0;
  sim::Result clear;
  std::vector<sim::Result> repeats;
  std::vector<double> step_seconds;  ///< Processor time of every `Navigator::step`, all threads
  double repeat_seconds = 0;         ///< Of all repeats, the simulator included
};

/// Each drive has its own seed. The map is written to `map_path`, which is replaced.
Campaign run_campaign(std::string name, sim::Scenario scenario, int repeats,
                      const std::filesystem::path& map_path);

}  // namespace retrace::field
