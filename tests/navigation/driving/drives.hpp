#pragma once

#include <gtest/gtest.h>

#include <algorithm>

#include "retrace/sim/run.hpp"
#include "support/arrival.hpp"

namespace retrace::testing {

inline sim::Scenario course(const std::vector<sim::Move>& moves, const Robot& robot = sim::cart(),
                            const Pose2& start = {}) {
  sim::Scenario scenario{
      .mode = sim::Mode::follow, .robot = robot, .route = sim::route_of_moves(moves, start)};
  scenario.laser.beams = 540;
  return scenario;
}

/// How often a quantity changes sign, once it is clear of zero by `band`.
template <typename Quantity>
int sign_changes(const sim::Result& result, double band, const Quantity& quantity) {
  int changes = 0;
  double last = 0;
  for (const sim::Sample& sample : result.samples) {
    const double value = quantity(sample);
    if (std::abs(value) < band) continue;
    changes += value * last < 0 ? 1 : 0;
    last = value;
  }
  return changes;
}

inline int reversals(const sim::Result& result) {
  return sign_changes(result, 0.05, [](const sim::Sample& sample) { return sample.speed; });
}

inline bool ever(const sim::Result& result, DriveState state) {
  return std::any_of(result.samples.begin(), result.samples.end(),
                     [state](const sim::Sample& sample) { return sample.state == state; });
}

}  // namespace retrace::testing
