#include "retrace/planning/lateral_cost.hpp"

#include <gtest/gtest.h>

#include "retrace/core/random.hpp"

namespace retrace {
namespace {

TEST(LateralCost, EdgeIsTheWeightedLength) {
  EXPECT_NEAR(LateralCost(0.5).edge({0, 0}, {7.5, 1}), 8.83, 0.005);
  EXPECT_DOUBLE_EQ(LateralCost(0.5).edge({0, 2}, {3, 2}), 9);
  EXPECT_DOUBLE_EQ(LateralCost(0).edge({0, 1}, {3, 5}), 5);
}

TEST(LateralCost, HeuristicIsTightWhereTheRouteCanBeHugged) {
  EXPECT_NEAR(LateralCost(0.5).heuristic({0, 0}, {7.5, 1}), 8.03, 0.005);
}

TEST(LateralCost, HeuristicNeverExceedsAPathsCostAndItsBandHoldsThePath) {
  Random random(1);
  for (int trial = 0; trial < 3000; ++trial) {
    const LateralCost metric(trial % 5 == 0 ? 0 : random.uniform(0, 3));
    // Paths that decay towards the route are the near-optimal ones, where a bound is tested.
    std::vector<Place> path{{0, random.normal(1)}};
    const double decay = random.uniform(0.7, 1);
    const double noise = random.uniform(0, 0.1);
    double cost = 0;
    for (int step = 0; step < 30; ++step) {
      const Place last = path.back();
      path.push_back({last.p + random.uniform(0.05, 0.3), decay * last.q + random.normal(noise)});
      cost += metric.edge(last, path.back());
      ASSERT_LE(metric.heuristic(path.front(), path.back()), cost + 1e-9);
    }
    const Interval band = metric.informed_band(path.front(), path.back(), cost);
    for (const Place place : path) {
      ASSERT_GE(place.q, band.least - 1e-6);
      ASSERT_LE(place.q, band.most + 1e-6);
    }
  }
}

}  // namespace
}  // namespace retrace
