#include "retrace/planning/planner.hpp"

#include <gtest/gtest.h>

#include "retrace/core/checked.hpp"
#include "retrace/planning/refinement.hpp"
#include "retrace/planning/route_plan.hpp"
#include "support/clutter.hpp"
#include "support/routes.hpp"

namespace retrace::planning {
namespace {

using testing::along;

/// By brute force, at ten poses to each step of the path.
double least_clearance(const Path& path, const Footprint& body, const std::vector<Disc>& discs) {
  double least = 1e9;
  for (std::size_t i = 1; i < path.size(); ++i) {
    for (const Disc& disc : discs) {
      if (distance(disc.centre, path[i].pose.position) > 2) continue;
      for (int look = 0; look <= 10; ++look) {
        const Pose2 pose = lerp(path[i - 1].pose, path[i].pose, look / 10.0);
        least = std::min(least, body.distance_to(pose.inverse() * disc.centre) - disc.radius);
      }
    }
  }
  return least;
}

double greatest_offset(const Path& path) {
  return std::max_element(
             path.begin(), path.end(),
             [](const PathPoint& a, const PathPoint& b) { return std::abs(a.q) < std::abs(b.q); })
      ->q;
}

RoutePlan plan_past(const std::vector<Disc>& discs, const Route& route, const Robot& robot,
                    double margin, const PlannerOptions& options = {.offline_batches = 8}) {
  return plan_route(route, robot, ObstacleField(discs), margin, options, 1);
}

TEST(RoutePlan, IsFreeAndInsideTheCorridorOnRandomProblems) {
  Random random(1);
  int planned = 0;
  for (int trial = 0; trial < 45; ++trial) {
    const Robot robot = trial % 3 == 0   ? Robot()
                        : trial % 3 == 1 ? testing::skid_steer()
                                         : testing::small_car();
    const double direction = trial % 4 == 3 ? -1 : 1;
    std::vector<Waypoint> waypoints =
        along({{6 * direction, random.uniform(-2, 2)},
               {(robot.is_car() ? 2 : 0) * direction, random.uniform(-1.2, 1.2)},
               {9 * direction, random.uniform(-2, 2)}});
    for (std::size_t i = 0; i < waypoints.size(); ++i) {
      waypoints[i].corridor = {.left = 2.2 + 0.6 * std::sin(0.03 * static_cast<double>(i)),
                               .right = 1.8};
    }
    const Route route(waypoints, 0);
    const std::vector<Disc> discs = testing::clutter(route.frame_from(0), 5, 2, random);
    const double margin = random.uniform(0.05, 0.3);
    const RoutePlan plan = plan_past(discs, route, robot, margin, {.offline_batches = 4});
    if (plan.blocked_at) continue;

    ++planned;
    EXPECT_GE(least_clearance(plan.path, robot.footprint, discs), margin - 0.02) << trial;
    EXPECT_NEAR(plan.path.back().p, route.length(), 1e-9);
    for (const PathPoint& point : plan.path) {
      ASSERT_LE(point.q, point.corridor.left + 1e-3) << trial;
      ASSERT_GE(point.q, -point.corridor.right - 1e-3) << trial;
    }
  }
  EXPECT_GE(planned, 35);
}

TEST(RoutePlan, WithNoLateralWeightIsTheShortestWay) {
  const Route route(along({{10, 0}}), 2.5);
  const RoutePlan plan = plan_past({{{5, 0}, 1}}, route, Robot(), 0, {.lateral_weight = 0});
  EXPECT_NEAR(plan.cost, 2 * (std::sqrt(24) + std::asin(0.2)), 0.005);
  EXPECT_GT(std::abs(point_at(plan.path, 2).q), 0.35);
  EXPECT_LT(std::abs(point_at(plan_past({{{5, 0}, 1}}, route, Robot(), 0).path, 2).q), 0.15);
}

TEST(RoutePlan, CannotStepOverAThinWall) {
  std::vector<Disc> wall;
  for (int i = -300; i <= 300; ++i) wall.push_back({{5.013, 0.004 * i}, 0.0025});
  const Route route(along({{10, 0}}), 1);
  const Robot tiny{.footprint = Footprint::box(-0.02, 0.02, 0.02)};
  for (const Robot& robot : {Robot(), tiny}) {
    EXPECT_NEAR(plan_past(wall, route, robot, 0).blocked_at.value_or(0), 5, 0.15);
  }
}

TEST(RoutePlan, LongBodyFitsAGapThatItsBoundingCircleDoesNot) {
  const Robot robot{.footprint = Footprint::box(-0.8, 0.8, 0.2)};
  const std::vector<Disc> gate{{{6, -0.3}, 0.9}, {{6, 2.3}, 0.9}};
  const RoutePlan plan = plan_past(gate, Route(along({{12, 0}}), 1.2), robot, 0.1);
  ASSERT_FALSE(plan.blocked_at);
  EXPECT_GE(least_clearance(plan.path, robot.footprint, gate), 0.09);
}

TEST(RoutePlan, TakesAWormholeAtItsPriceButNeverWithACar) {
  const Route route(along({{6, 0}, {0, -kPi / 2}, {6, 0}}), 2.5);
  const std::vector<Disc> at_corner{{{6.2, 0.2}, 0.5}};
  const auto offset_for = [&](const Robot& robot, double turn_price) {
    return greatest_offset(
        plan_past(at_corner, route, robot, 0.3, {.turn_price = turn_price}).path);
  };
  EXPECT_LT(offset_for(testing::skid_steer(), 0.2), -0.5);
  EXPECT_GT(offset_for(testing::skid_steer(), 50), 0.5);
  EXPECT_GT(offset_for(testing::small_car(), 0.2), 0.5);
}

TEST(SearchTree, RepairedIsAsGoodAsFresh) {
  const Route route(along({{20, 0}}), 2.5);
  const Frame frame = route.frame_from(0);
  const Robot point;
  const PlannerOptions options;
  const auto cost_after_batches = [](SearchTree& tree, const Problem& problem) {
    tree.repair(problem);
    for (int batch = 0; batch < 10; ++batch) tree.improve(problem);
    return problem.cost(refine(problem, tree.solution().value()));
  };

  Random random(2);
  double sum = 0;
  constexpr int kTrials = 10;
  for (int trial = 0; trial < kTrials; ++trial) {
    std::vector<Disc> discs = testing::clutter(frame, 10, 3, random);
    SearchTree kept(options, trial);
    for (int change = 0; change < 4; ++change) {
      if (change == 1) discs.push_back({{random.uniform(6, 12), 0}, 0.5});
      if (change == 2) discs[0].centre.y += 0.5;
      if (change == 3) discs.erase(discs.begin(), discs.begin() + 3);
      const ObstacleField field(discs);
      // The robot moves on, and the window slides with it.
      const Query query{.start = {0.3 * change, 0}, .goal = 18.5 + 0.5 * change};
      const Margin margin(0, point.footprint, field, frame.at(query.start.p).pose, query.start.p);
      const Problem problem(frame, query, point, field, margin, options);
      SearchTree fresh(options, 100 + trial);
      const double ratio = cost_after_batches(kept, problem) / cost_after_batches(fresh, problem);
      EXPECT_LT(ratio, 1.02);
      EXPECT_GE(least_clearance(problem.path_of(checked(kept.solution())), {}, discs), -1e-6);
      sum += ratio;
    }
  }
  EXPECT_NEAR(sum / (4 * kTrials), 1, 0.002);
}

class SlidingPlanner : public ::testing::Test {
 protected:
  const Plan& plan_with(std::vector<Disc> discs) {
    return planner_.update(route_.frame_from(0), 0, {}, ObstacleField(std::move(discs)));
  }

  Route route_{along({{40, 0}}), 2.5};
  Planner planner_{testing::skid_steer(), 0.3, {}, 1};
};

TEST_F(SlidingPlanner, GivesTheRouteExactlyOnceNothingBlocksIt) {
  EXPECT_FALSE(plan_with({{{6, 0}, 0.4}}).is_route);
  const Plan& plan = plan_with({{{6, 1.5}, 0.4}});
  EXPECT_TRUE(plan.is_route);
  EXPECT_EQ(greatest_offset(plan.path), 0);
}

TEST_F(SlidingPlanner, KeepsItsSideUntilTheOtherIsClearlyBetter) {
  const double side = std::copysign(1, greatest_offset(plan_with({{{6, 0}, 0.5}}).path));
  for (int step = 0; step < 60; ++step) {
    const double towards_plan = step % 2 == 0 ? 0.06 : -0.06;
    ASSERT_GT(side * greatest_offset(plan_with({{{6, side * towards_plan}, 0.5}}).path), 0);
  }
  EXPECT_LT(side * greatest_offset(plan_with({{{6, side * 0.5}, 0.5}}).path), 0);
}

TEST_F(SlidingPlanner, PassesTheFirstObstacleAndWaitsShortOfAClosure) {
  const Plan& plan = plan_with({{{4, 0}, 0.3}, {{13, 0}, 3}});
  EXPECT_FALSE(plan.is_route);
  EXPECT_NEAR(plan.wait_at.value_or(0), 8, 0.3);
}

}  // namespace
}  // namespace retrace::planning
