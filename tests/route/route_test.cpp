#include "retrace/route/route.hpp"

#include <gtest/gtest.h>

#include "retrace/core/random.hpp"
#include "retrace/route/track.hpp"
#include "support/refusal.hpp"
#include "support/routes.hpp"

namespace retrace {
namespace {

using testing::along;
using Motions = std::vector<Motion>;

Motions motions_of(const Route& route) {
  Motions motions;
  for (const Route::Leg& leg : route.legs()) motions.push_back(leg.motion);
  return motions;
}

TEST(Route, TakesATurnThatSlidForOneTurnHoweverNoisyItsPoses) {
  for (int seed = 1; seed <= 20; ++seed) {
    Random random(seed);
    std::vector<Waypoint> waypoints;
    Pose2 pose;
    const auto move = [&](int steps, const Pose2& step) {
      for (int i = 0; i < steps; ++i) {
        pose = pose * step;
        const Vec2 noise{random.normal(0.008), random.normal(0.008)};
        waypoints.push_back({.pose = {pose.position + noise, pose.yaw}});
      }
    };
    move(30, {{0.1, 0}, 0});
    move(25, {{-0.025, -0.027}, 0.065});
    move(30, {{0.1, 0}, 0});
    EXPECT_EQ(motions_of(Route(waypoints, 1, true)),
              (Motions{Motion::forward, Motion::turn_left, Motion::forward}))
        << seed;
  }
}

TEST(Route, IsCutIntoLegsAtCuspsAndTurnsOnTheSpot) {
  const Route route(along({{3, 0}, {0, -1.5}, {2, 1}, {-2, 0}}), 1);
  EXPECT_EQ(motions_of(route),
            (Motions{Motion::forward, Motion::turn_right, Motion::forward, Motion::reverse}));
  EXPECT_NEAR(route.points()[route.legs()[0].last].pose.position.x, 3, 1e-9);
  // A planner may look past a turn on the spot, but not past a reversal.
  EXPECT_EQ(route.frame_from(0).end(), route.points()[route.legs()[2].last].p);
  EXPECT_EQ(route.frame_from(3).direction(), -1);
}

TEST(Route, TurnOnTheSpotHasPlacesOfItsOwn) {
  const Route route(along({{1, 0}, {0, 1}, {1, 0}}), 1);
  const PathPoint middle = route.frame_from(0).at(route.length() / 2);
  EXPECT_NEAR(distance(middle.pose.position, {1, 0}), 0, 1e-9);
  EXPECT_NEAR(middle.pose.yaw, 0.5, 1e-6);
}

TEST(Route, JitterAndSmallStepsBackAreNoCusps) {
  Random random(3);
  std::vector<Waypoint> waypoints;
  for (const Waypoint& waypoint : along({{5, 0}})) {
    const bool stands = std::abs(waypoint.pose.position.x - 2) < 0.01;
    for (int i = 0; i < (stands ? 200 : 3); ++i) {
      const double sigma = stands ? 0.01 : 0.002;
      waypoints.push_back({waypoint.pose * Pose2{{random.normal(sigma), random.normal(sigma)},
                                                 random.normal(sigma)}});
    }
  }
  const Route route(waypoints, 1);
  EXPECT_EQ(motions_of(route), Motions{Motion::forward});
  EXPECT_NEAR(route.length(), 5, 0.1);
}

TEST(Route, OfNoneOneOrTwoPoses) {
  EXPECT_TRUE(testing::refuses([] { return Route({}, 1); }, "no poses"));
  EXPECT_TRUE(Route(along({}), 1).legs().empty());
  const Route two(std::vector<Waypoint>{{{{0, 0}, 0}}, {{{2, 2}, kPi / 2}}}, 1);
  for (const PathPoint& point : two.points()) {
    EXPECT_NEAR(distance(point.pose.position, {0, 2}), 2, 0.002);
  }
}

TEST(Route, YawThatIsAskewFollowsTheTravel) {
  std::vector<Waypoint> waypoints = along({{5, 0}});
  for (Waypoint& waypoint : waypoints) waypoint.pose.yaw = 0.05;
  EXPECT_NEAR(Route(waypoints, 1).frame_from(0).at(2.5).pose.yaw, 0, 1e-3);
}

TEST(Route, KnowsTheCurvatureOfItsProfile) {
  std::vector<Waypoint> waypoints = along({{10, 0}});
  for (Waypoint& waypoint : waypoints) waypoint.z = -0.05 * square(waypoint.pose.position.x - 5);
  EXPECT_NEAR(Route(waypoints, 1).frame_from(0).at(5).profile_curvature, -0.1, 1e-3);
}

TEST(Route, RefusesMotionsThatTheRobotLacks) {
  const Route corner(along({{3, 0}, {0, 1}, {1, 0}}), 1);
  EXPECT_TRUE(testing::refuses([&] { corner.require_drivable_by(testing::small_car()); },
                               "at (3.00, 0.00), 3.0 m along, the route turns on the spot"));
  const Route back(along({{-3, 0}}), 1);
  EXPECT_TRUE(testing::refuses([&] { back.require_drivable_by({.limits = {.reverse_speed = 0}}); },
                               "reverses"));
}

TEST(Route, IsEnteredAtItsStartThoughALaterLapPassesThere) {
  const Route laps(along({{30, 4 * kPi}}), 1);
  EXPECT_NEAR(laps.enter({{0.2, 0.1}, 0}).p, 0.2, 0.02);
  EXPECT_NEAR(laps.enter({{-2, 0}, 0}).p, -2, 0.02);
  const Route line(along({{30, 0}}), 1);
  EXPECT_NEAR(line.enter({{17, 0.5}, 0}).p, 17, 1e-6);
}

TEST(Frame, ProjectsWithinAWindowAtUtmSize) {
  const Route route(along({{15, 2 * kPi}, {15, -2 * kPi}}, {{623456.7, 4834567.8}, 1}), 1);
  const Frame frame = route.frame_from(0);
  const double crossing = route.length() / 2;
  const Place place =
      frame.project(frame.at(crossing).pose * Pose2{{0, 0.01}}, crossing - 1, crossing + 1);
  EXPECT_NEAR(place.p, crossing, 1e-3);
  EXPECT_NEAR(place.q, 0.01, 1e-4);
}

TEST(Track, EndsAtTheFirstCusp) {
  const Route route(along({{2, 0}, {-2, 0}}), 1);
  const Track track(route.points());
  EXPECT_NEAR(track.length(), 2, 1e-9);
  EXPECT_NEAR(track.at(5).pose.position.x, 2, 1e-9);
  EXPECT_NEAR(track.project({{2.1, 0.2}}, 1.5, 3), 2.1, 1e-9);
  EXPECT_NEAR(track.project({{-0.3, 0}}, 0, 1), -0.3, 1e-9);
}

}  // namespace
}  // namespace retrace
