#include "retrace/reactive/bounding_lines.hpp"

#include <gtest/gtest.h>

#include <bit>

#include "reactive/scans.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/core/random.hpp"
#include "retrace/reactive/gap.hpp"
#include "retrace/reactive/line_steering.hpp"
#include "retrace/reactive/small_qp.hpp"

namespace retrace::testing {
namespace {

double product(const reactive::QpVector& a, const reactive::QpVector& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/// The nearest point of the planes' intersection, by elimination on their normal equations.
std::optional<reactive::QpVector> onto_planes(reactive::QpVector x,
                                              const std::vector<reactive::HalfSpace>& planes) {
  const std::size_t n = planes.size();
  std::array<std::array<double, 4>, 3> rows{};
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) rows[i][j] = product(planes[i].normal, planes[j].normal);
    rows[i][3] = product(planes[i].normal, x) - planes[i].bound;
  }
  for (std::size_t i = 0; i < n; ++i) {
    if (std::abs(rows[i][i]) < 1e-11) return std::nullopt;
    for (std::size_t j = 0; j < n; ++j) {
      const double factor = j == i ? 0 : rows[j][i] / rows[i][i];
      for (std::size_t k = 0; k < 4; ++k) rows[j][k] -= factor * rows[i][k];
    }
  }
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t k = 0; k < 3; ++k) x[k] -= rows[i][3] / rows[i][i] * planes[i].normal[k];
  }
  return x;
}

/// An independent solver: tries every set of up to three constraints as the active one.
std::optional<reactive::QpVector> by_enumeration(const reactive::QpVector& target,
                                                 const std::vector<reactive::HalfSpace>& all) {
  std::optional<reactive::QpVector> best;
  const auto cost = [&](const reactive::QpVector& x) {
    return product(x, x) - 2 * product(x, target);
  };
  for (unsigned chosen = 0; chosen < 1U << all.size(); ++chosen) {
    if (std::popcount(chosen) > 3) continue;
    std::vector<reactive::HalfSpace> planes;
    for (std::size_t i = 0; i < all.size(); ++i) {
      if ((chosen >> i & 1) != 0) planes.push_back(all[i]);
    }
    const std::optional<reactive::QpVector> x = onto_planes(target, planes);
    const auto holds = [&](const reactive::HalfSpace& c) {
      return product(c.normal, *x) <= c.bound + 1e-7;
    };
    if (x && std::all_of(all.begin(), all.end(), holds) && (!best || cost(*x) < cost(*best)))
      best = x;
  }
  return best;
}

TEST(SmallQp, AgreesWithEnumerationAlsoWhereDegenerateOrInfeasible) {
  Random random(3);
  int infeasible = 0;
  for (int trial = 0; trial < 600; ++trial) {
    // Whole numbers make constraints that repeat, are parallel or meet in one point.
    const auto draw = [&] {
      return trial % 2 == 0 ? std::round(random.normal()) : random.normal();
    };
    std::vector<reactive::HalfSpace> all(1 + random.bits() % 9);
    for (reactive::HalfSpace& constraint : all) constraint = {{draw(), draw(), draw()}, draw()};
    const reactive::QpVector target{draw(), draw(), draw()};
    const std::optional<reactive::QpVector> expected = by_enumeration(target, all);
    const std::optional<reactive::QpVector> found = reactive::nearest_feasible(target, all);
    ASSERT_EQ(found.has_value(), expected.has_value()) << trial;
    infeasible += found ? 0 : 1;
    for (std::size_t k = 0; found && k < 3; ++k) {
      ASSERT_NEAR((*found)[k], (checked(expected))[k], 1e-6 * (1 + product(*found, *found)))
          << trial;
    }
  }
  EXPECT_GT(infeasible, 50);
  EXPECT_LT(infeasible, 400);
}

std::vector<Vec2> random_cluster(double side, Random& random) {
  std::vector<Vec2> cluster(5);
  for (Vec2& point : cluster) point = {random.uniform(-2, 4), side * random.uniform(0.7, 2)};
  return cluster;
}

TEST(BoundingLines, ParallelLinesLeaveTheWidestLaneOfAnyDirection) {
  Random random(4);
  for (int trial = 0; trial < 20; ++trial) {
    const std::vector<Vec2> left = random_cluster(1, random);
    const std::vector<Vec2> right = random_cluster(-1, random);
    double widest = 0;
    for (int i = 0; i < 3000; ++i) {
      const Vec2 normal = unit_vector(i * kPi / 3000);
      double to_left = 1e9;
      double to_right = 1e9;
      for (const Vec2 point : left) to_left = std::min(to_left, dot(normal, point));
      for (const Vec2 point : right) to_right = std::min(to_right, -dot(normal, point));
      if (to_left > 0 && to_right > 0) widest = std::max(widest, to_left + to_right);
    }
    const BoundingLines lines = checked(widest_parallel_lines(left, right));
    EXPECT_NEAR(checked(lines.left).distance() + checked(lines.right).distance(), widest, 0.01)
        << trial;
    EXPECT_NEAR(dot(checked(lines.left).inward(), checked(lines.right).inward()), -1, 1e-12);
  }
}

TEST(BoundingLines, ALineRestsOnItsClusterAndSmoothingDelaysOnlyItsRetreat) {
  const std::vector<Vec2> wall{{-1, 2}, {1, 2}, {0, 3}};
  EXPECT_NEAR(distance(checked(farthest_line(wall)).w, {0, -0.5}), 0, 1e-12);
  EXPECT_NEAR(distance(checked(farthest_line(wall, 0.8 * Vec2{0, -1})).w, {0, -0.8}), 0, 1e-12);
  EXPECT_NEAR(distance(checked(farthest_line(wall, 0.8 * Vec2{0, -0.1})).w, {0, -0.5}), 0, 1e-12);
}

TEST(BoundingLines, AreAbsentWhereNoneExist) {
  const std::vector<Vec2> around{{1, 0}, {-1, 1}, {-1, -1}};
  const std::vector<Vec2> one{{0, 1}};
  const std::vector<Vec2> behind_it{{0, 2}};
  EXPECT_FALSE(farthest_line({}));
  EXPECT_FALSE(farthest_line(around));
  EXPECT_FALSE(widest_parallel_lines(one, {}));
  EXPECT_FALSE(widest_parallel_lines(one, behind_it));
}

TEST(Gap, IsWeightedByRangeWhereverTheScanStarts) {
  // A wide and shallow bay on the right, and a narrow, deep door on the left.
  const auto arc_at = [](double range, double from, double to) {
    return Wall{range * unit_vector(from), range * unit_vector(to)};
  };
  const std::vector<Wall> walls{arc_at(3, -1.6, -0.2), arc_at(1, -0.2, 0.5), arc_at(1, 0.9, 1.7)};
  for (const auto& [first, field] :
       {std::pair{-kPi, 2 * kPi}, {0.0, 2 * kPi}, {0.7, 2 * kPi}, {-1.0, 2.0}, {4.0, 4.5}}) {
    const Gap gap = checked(widest_gap(scan_of(walls, first, field), 2));
    EXPECT_NEAR(gap.right, 0.5, 0.02) << first;
    EXPECT_NEAR(gap.left, 0.9, 0.02) << first;
  }
}

TEST(Gap, BridgesADropoutButNotABlindSector) {
  Sighting scan = scan_of({});
  scan.rays[200] = {};
  EXPECT_NEAR(checked(widest_gap(scan, 2)).heading(), 0, 0.01);
  std::fill_n(scan.rays.begin() + 180, 30, FreeRay{});
  EXPECT_NEAR(checked(widest_gap(scan, 2)).heading(), -kPi / 4, 0.02);
  EXPECT_FALSE(widest_gap(scan, 25));
}

TEST(Gap, ClustersLieEitherSideOfTheHeading) {
  const Clusters clusters =
      clusters_beside(scan_of({wall_along(1), wall_along(-1)}), 0.1, 0.3, 1.5);
  EXPECT_NEAR(angle_of(clusters.left.front()), 0.4, 0.02);
  EXPECT_NEAR(angle_of(clusters.left.back()), 1.6, 0.02);
  EXPECT_NEAR(angle_of(clusters.right.front()), -1.4, 0.02);
  EXPECT_NEAR(angle_of(clusters.right.back()), -0.2, 0.02);
}

/// Walls at y = 2 and y = -2, as a robot at `pose` sees them.
BoundingLines lane_from(const Pose2& pose) {
  return {.left = BoundingLine{unrotate({0, -1 / (2 - pose.position.y)}, pose.heading())},
          .right = BoundingLine{unrotate({0, 1 / (2 + pose.position.y)}, pose.heading())}};
}

TEST(LineSteering, MakesTheErrorThatOfALinearSystemAtAnySpeed) {
  for (const auto& [keep, aim] :
       {std::pair{Keep::centre, 0.0}, {Keep::left, 1}, {Keep::right, -1}}) {
    for (const double speed : {1.0, 4.0}) {
      // Critically damped at 2 rad/s, so the error falls as (1 + 2t) exp(-2t).
      const ExploreOptions options{.keep = keep, .proportional_gain = 4, .derivative_gain = 4};
      Pose2 pose{{0, aim + 0.6}};
      for (int ms = 0; ms < 1000; ++ms) {
        const double curvature =
            checked(reactive::linearizing_curvature(lane_from(pose), speed, options));
        pose = pose * arc(speed / 1000, speed / 1000 * curvature);
      }
      EXPECT_NEAR(pose.position.y - aim, 0.6 * 3 * std::exp(-2), 0.002);
    }
  }
}

TEST(LineSteering, IsDefinedAtRestAndWithLinesMissing) {
  const BoundingLines lane = lane_from({{0, 1.5}});
  EXPECT_LT(checked(reactive::linearizing_curvature(lane, 0, {})), 0);
  EXPECT_GT(checked(reactive::linearizing_curvature(lane, 0, {})), -100);
  EXPECT_LT(checked(reactive::linearizing_curvature({.left = lane.left}, 1, {})), 0);
  EXPECT_EQ(checked(reactive::linearizing_curvature({.right = lane.right}, 1, {})), 0);
  EXPECT_FALSE(reactive::linearizing_curvature({}, 1, {}));
  EXPECT_FALSE(reactive::linearizing_curvature(lane_from({.yaw = kPi / 2}), 1, {}));
}

}  // namespace
}  // namespace retrace::testing
