#pragma once

#include <gtest/gtest.h>

#include "retrace/navigation/mission.hpp"
#include "retrace/sim/drives/mission.hpp"
#include "retrace/sim/scenery.hpp"
#include "support/arrival.hpp"

namespace retrace::testing {

inline constexpr sim::Move kLeftBend{.length = 1.5 * kPi, .turn = kPi / 2};

inline Goal repeat_to(const std::vector<std::string>& places, int laps = 1) {
  Goal goal{.laps = laps};
  for (const std::string& place : places) goal.targets.push_back({place});
  return goal;
}

inline void furnish(sim::Scenario& scenario, int count, std::uint64_t seed = 1) {
  scenario.laser.beams = 360;
  scenario.world = sim::scatter(
      {.count = count, .boxes = true, .size = {0.4, 1.5}, .gap = {2.8, 6}, .seed = seed},
      stations_of(scenario, sim::kScatterSpacing));
}

/// Three drives: a loop of 22 by 14 m, a short cut across it at x = 9, and a spur to the east.
inline sim::Scenario ring(const Robot& robot = sim::cart()) {
  sim::Scenario scenario{
      .robot = robot,
      .route =
          sim::route_of_moves({{16}, kLeftBend, {8}, kLeftBend, {16}, kLeftBend, {8}, kLeftBend}),
      .closes_loop = true,
      .branches = {{sim::route_of_moves({kLeftBend, {8}, kLeftBend}, {{6, 0}}), true},
                   {sim::route_of_moves({{1.5 * kPi, -kPi / 2}, {3}}, {{19, 4}, kPi / 2}), false}},
      .places = {{"dock", {1, 0}}, {"gate", {3, 14}}, {"shed", {25, 7}}}};
  furnish(scenario, 36);
  return scenario;
}

inline MemoryMap network_of(const sim::Scenario& scenario) {
  MemoryMap map;
  sim::teach_network(scenario, map);
  return map;
}

inline bool passes(const sim::Result& result, Vec2 point) {
  return std::any_of(result.samples.begin(), result.samples.end(), [&](const sim::Sample& sample) {
    return distance(sample.pose.position, point) < 0.3;
  });
}

}  // namespace retrace::testing
