#include "retrace/route/fit/fit.hpp"

#include <gtest/gtest.h>

#include "retrace/core/checked.hpp"
#include "retrace/core/random.hpp"
#include "retrace/route/fit/turns.hpp"
#include "retrace/route/route.hpp"

namespace retrace::route {
namespace {

using Points = std::vector<Waypoint>;

Points points_at(std::initializer_list<Vec2> places) {
  Points points;
  for (const Vec2 place : places) points.push_back({.pose = {place}});
  return points;
}

double gap_to_line(Vec2 point, const Points& line) {
  double gap = distance(point, line[0].pose.position);
  for (std::size_t i = 1; i < line.size(); ++i) {
    const Vec2 a = line[i - 1].pose.position;
    const Vec2 b = line[i].pose.position;
    gap = std::min(gap, distance(point, lerp(a, b, nearest_share(point, a, b))));
  }
  return gap;
}

double largest_gap(const Points& from, const Points& to) {
  double gap = 0;
  for (const Waypoint& point : from) gap = std::max(gap, gap_to_line(point.pose.position, to));
  return gap;
}

std::vector<Motion> motions_of(const Fit& fit) {
  const Route route(fit.waypoints, 1);
  std::vector<Motion> motions;
  for (const Route::Leg& leg : route.legs()) motions.push_back(leg.motion);
  return motions;
}

const std::vector<Motion> kOneLeg{Motion::forward};

TEST(Fit, OnePointStaysOnePoseAndTwoAreAStraightLine) {
  EXPECT_EQ(fit_route(points_at({{3, 4}, {3, 4}, {3.001, 4}}), {}).waypoints.size(), 1U);
  const Fit line = fit_route(points_at({{0, 0}, {0, -5}}), {});
  EXPECT_EQ(line.waypoints.back().pose.position, (Vec2{0, -5}));
  for (const Waypoint& waypoint : line.waypoints) {
    EXPECT_EQ(waypoint.pose.position.x, 0);
    EXPECT_NEAR(waypoint.pose.yaw, -kPi / 2, 1e-12);
  }
}

TEST(Fit, SamplesOfASmoothCurveAreFollowedToMillimetres) {
  const Vec2 centre{5e5, 5.4e6};
  Points points;
  for (int i = 0; i < 60; ++i) points.push_back({.pose = {centre + 2 * unit_vector(0.2 * i)}});
  const Points curve = fit_route(points, {}).waypoints;
  for (std::size_t i = 10; i + 10 < curve.size(); ++i) {
    const Vec2 radial = curve[i].pose.position - centre;
    EXPECT_NEAR(norm(radial), 2, 0.002);
    EXPECT_NEAR(wrap_angle(curve[i].pose.yaw - angle_of(radial)), kPi / 2, 0.003);
  }
}

TEST(Fit, ACornerIsRoundedWhereTheToleranceAllowsAndIsASpotTurnWhereNot) {
  const Points corner = points_at({{0, 0}, {10, 0}, {10, 10}});
  EXPECT_EQ(motions_of(fit_route(corner, {.tolerance = 0.25})), kOneLeg);
  const Fit sharp = fit_route(corner, {.tolerance = 0.02});
  EXPECT_EQ(motions_of(sharp), (std::vector{Motion::forward, Motion::turn_left, Motion::forward}));
  EXPECT_EQ(sharp.spot_turns, 1);
  EXPECT_LT(sharp.deviation, 1e-6);
}

TEST(Fit, OutAndBackTurnsAtTheFarthestPoint) {
  Points points;
  for (int i = -100; i <= 100; ++i) points.push_back({.pose = {{5 - 0.05 * std::abs(i), 0}}});
  const Fit fit = fit_route(points, {});
  EXPECT_EQ(fit.spot_turns, 1);
  EXPECT_LT(gap_to_line({5, 0}, fit.waypoints), 0.05);
}

TEST(Fit, ADenselyDrawnCornerIsWidenedForACar) {
  Points points;
  for (int i = -100; i <= 100; ++i)
    points.push_back({.pose = {{0.05 * std::min(i, 0), 0.05 * std::max(i, 0)}}});
  EXPECT_TRUE(tight_turns(fit_route(points, {.tolerance = usual_tolerance(points, 1.2),
                                             .least_radius = 1.2})
                              .waypoints,
                          1.2)
                  .empty());
  const std::vector<TightTurn> turns =
      tight_turns(fit_route(points, {.tolerance = 0.2, .least_radius = 1.2}).waypoints, 1.2);
  ASSERT_EQ(turns.size(), 1U);
  EXPECT_LT(norm(turns[0].place), 0.3);
  EXPECT_NEAR(turns[0].along, 5, 0.3);
}

TEST(Fit, NoiseAndAStandstillAreSmoothedAway) {
  Random random(3);
  for (const double noise : {0.01, 0.05, 0.15}) {
    Points truth;
    Points points;
    for (int i = 0; i < 500; ++i) {
      const double x = 0.1 * (std::min(i, 150) + std::max(i - 350, 0));
      truth.push_back({.pose = {{x, 2 * std::sin(x / 3)}}});
      points.push_back({.pose = {truth.back().pose.position +
                                 Vec2{random.normal(noise), random.normal(noise)}}});
    }
    EXPECT_NEAR(noise_of(points), noise, 0.3 * noise);
    const Fit fit = fit_route(points, {.tolerance = usual_tolerance(points, 0)});
    EXPECT_EQ(motions_of(fit), kOneLeg) << noise;
    EXPECT_TRUE(tight_turns(fit.waypoints, 2).empty()) << noise;
    EXPECT_LT(largest_gap(fit.waypoints, truth), 2 * noise) << noise;
  }
}

TEST(Fit, ANoisyThreePointTurnKeepsItsReversal) {
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    Random random(seed);
    Points points;
    Pose2 pose;
    for (int i = 0; i < 180; ++i) {
      pose = pose * arc(i / 60 == 1 ? -0.05 : 0.05, kPi / 180);
      points.push_back(
          {.pose = {pose.position + Vec2{random.normal(0.03), random.normal(0.03)}, pose.yaw}});
    }
    const Fit fit = fit_route(points, {.tolerance = 0.25, .least_radius = 1.2, .has_yaw = true});
    EXPECT_EQ(motions_of(fit), (std::vector{Motion::forward, Motion::reverse, Motion::forward}))
        << seed;
  }
}

TEST(Fit, TheCorridorsEdgesStayWhereTheyWere) {
  Points corner = points_at({{0, 0}, {10, 0}, {10, 10}});
  for (Waypoint& point : corner) point.corridor = {.left = 1, .right = 1};
  const Fit fit = fit_route(corner, {});
  const Widths apex = checked(fit.waypoints[fit.waypoints.size() / 2].corridor);
  EXPECT_NEAR(apex.left, 1 - fit.deviation, 1e-6);
  EXPECT_NEAR(apex.right, 1 + fit.deviation, 1e-6);
}

TEST(Fit, AnyPointsGiveAForwardRouteWithinTheTolerance) {
  Random random(11);
  for (int trial = 0; trial < 150; ++trial) {
    SCOPED_TRACE(trial);
    const double step = std::pow(10, random.uniform(-2, 0.3));
    const double wander = random.uniform(0, 2);
    const FitOptions options{.tolerance = std::pow(10, random.uniform(-2, 0.3)),
                             .least_radius = trial % 3 == 0 ? 1.0 : 0};
    Points points{{}};
    for (double count = random.uniform(1, 45); count > 0; --count) {
      points.push_back(
          {.pose = points.back().pose * arc(random.uniform(0, step), random.normal(wander))});
    }
    const Fit fit = fit_route(points, options);
    EXPECT_LE(fit.deviation, options.tolerance);
    EXPECT_LE(largest_gap(points, fit.waypoints), fit.deviation + 1e-9);
    EXPECT_LE(largest_gap(fit.waypoints, points), options.tolerance);
    for (const Motion motion : motions_of(fit)) EXPECT_NE(motion, Motion::reverse);
  }
}

TEST(TightTurns, AnArcAtTheRobotsOwnRadiusIsNotTooTight) {
  Points route;
  for (int i = 0; i < 10; ++i) route.push_back({.pose = arc(i, i)});
  EXPECT_TRUE(tight_turns(route, 1).empty());
  ASSERT_EQ(tight_turns(route, 1.1).size(), 1U);
  EXPECT_NEAR(tight_turns(route, 1.1)[0].radius, 1, 1e-9);
}

}  // namespace
}  // namespace retrace::route
