#pragma once

#include <functional>

#include "retrace/map/map.hpp"
#include "retrace/navigation/navigator.hpp"
#include "retrace/sim/result.hpp"
#include "retrace/sim/routes.hpp"
#include "retrace/sim/simulator.hpp"

// Closed-loop drives. The same scenario always gives the same drive:
//
//   sim::Scenario scenario{.mode = sim::Mode::follow,
//                          .route = sim::route_of_moves({{.length = 20}, {.length = 6, .turn =
//                          1}}), .obstacles = {{sim::disc({10, 0.1}, 0.4)}}};
//   const sim::Result result = sim::follow(scenario);

namespace retrace::sim {

/// One exchange with the navigator, and the truth behind it.
struct Step {
  const Sample& sample;
  const Observation& observation;
  const Status& status;
  const Command& command;
};

using Observer = std::function<void(const Step&)>;

/// Lets any navigator drive until it arrives, collides or runs out of time.
Result drive(const Scenario& scenario, Navigator& navigator, const Observer& observer = {});

/// The person who drives a teach. May add goals to the observation, and returns true to stand
/// still.
using Operator = std::function<bool(const Truth& truth, bool is_at_end, Observation& observation)>;

/// Carries the robot along the route while the navigator watches. Throws InputError where the
/// route runs into something.
void lead(const Scenario& scenario, Navigator& navigator, const Observer& observer = {},
          const Operator& person = {});

/// Drives the route with the true pose supplied, whatever the scenario's mode.
Result follow(Scenario scenario, const Observer& observer = {});

/// Teaches the route into an empty map.
void teach(const Scenario& scenario, Map& map, const Observer& observer = {});

/// Repeats a taught route with the robot's own localization, whatever the scenario's mode.
Result repeat(Scenario scenario, const Map& map, const Observer& observer = {});

}  // namespace retrace::sim
