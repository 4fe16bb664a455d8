#include "retrace/safety/senses/dropouts.hpp"

#include <gtest/gtest.h>

namespace retrace::safety {
namespace {

/// What becomes of a beam that loses its echo for good, after `sightings` scans that had it.
std::vector<float> after_loss(int sightings) {
  Dropouts dropouts{Mount(Pose3{})};
  std::vector<float> ranges;
  for (int i = 0; i < sightings + 3; ++i) {
    LaserScan scan{.angle_increment = 0.02, .range_max = 9, .ranges = std::vector<float>(9, 2)};
    if (i >= sightings) scan.ranges[4] = INFINITY;
    dropouts.withhold(scan, {});
    if (i >= sightings) ranges.push_back(scan.ranges[4]);
  }
  return ranges;
}

TEST(Dropouts, AWallOutlastsTwoMissingEchoesButNotThree) {
  const std::vector<float> ranges = after_loss(5);
  EXPECT_TRUE(std::isnan(ranges[0]) && std::isnan(ranges[1]));
  EXPECT_EQ(ranges[2], INFINITY);
}

TEST(Dropouts, WhatWasSeenOnceIsGoneAtOnce) { EXPECT_EQ(after_loss(1)[0], INFINITY); }

}  // namespace
}  // namespace retrace::safety
