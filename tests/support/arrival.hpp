#pragma once

#include <gtest/gtest.h>

#include "retrace/sim/run.hpp"

namespace retrace::testing {

inline ::testing::AssertionResult arrived(const sim::Result& result) {
  if (result.outcome == sim::Outcome::arrived) return ::testing::AssertionSuccess();
  const Vec2 at = result.samples.back().pose.position;
  return ::testing::AssertionFailure()
         << name_of(result.outcome) << " after " << result.time << " s, at " << at.x << ", " << at.y
         << ": " << result.reason;
}

}  // namespace retrace::testing
