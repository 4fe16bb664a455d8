#include <gtest/gtest.h>

#include "retrace/reactive/pose_search.hpp"

namespace retrace::testing {
namespace {

/// Points along a line through the corners.
ObstacleField field_along(const std::vector<Vec2>& corners) {
  std::vector<Disc> discs;
  for (std::size_t i = 1; i < corners.size(); ++i) {
    for (int step = 0; step <= 100; ++step) {
      discs.push_back({lerp(corners[i - 1], corners[i], step / 100.0), 0});
    }
  }
  return ObstacleField(std::move(discs));
}

TEST(CostToGo, IsTheStraightDistanceInTheOpenAtAnyBearingAndOrigin) {
  const ObstacleField nothing;
  const Vec2 start{500'000, 6'000'000};
  for (const double bearing : {0.0, 0.2, 1.0, -2.5}) {
    reactive::CostToGo cost(
        nothing, {.start = start, .goal = start + 7 * unit_vector(bearing), .radius = 0.3});
    EXPECT_NEAR(cost.at(start), 7, 1e-3);
  }
}

TEST(CostToGo, LeadsOutOfATrap) {
  const ObstacleField cup = field_along({{-2, 2}, {1, 2}, {1, -2}, {-2, -2}});
  reactive::CostToGo cost(cup, {.start = {}, .goal = {4, 0}, .radius = 0.3});
  const double touching = std::sqrt(8) + 3 + std::sqrt(13);
  EXPECT_GT(cost.at({}), touching + 1);
  EXPECT_LT(cost.at({}), touching + 3.5);
  const std::vector<Vec2> way = cost.way_from({}, 100);
  EXPECT_NEAR(distance(way.back(), {4, 0}), 0, 1e-9);
  for (const Vec2 place : way) EXPECT_GE(cup.clearance(Footprint(), {place}, 1), 0.3);
}

TEST(CostToGo, KnowsWhereThereIsNoWayOrNoRoom) {
  const ObstacleField room = field_along({{2, 0.2}, {2, 2}, {-2, 2}, {-2, -2}, {2, -2}, {2, -0.3}});
  EXPECT_TRUE(std::isfinite(reactive::CostToGo(room, {.goal = {4, 0}, .radius = 0.24}).at({})));
  EXPECT_FALSE(std::isfinite(reactive::CostToGo(room, {.goal = {4, 0}, .radius = 0.4}).at({})));
  EXPECT_TRUE(reactive::CostToGo(room, {.goal = {4, 0}, .radius = 0.2, .closed = {{{2, 0}, 0.3}}})
                  .way_from({}, 9)
                  .empty());
  const Vec2 beside_wall = reactive::CostToGo(room, {.goal = {-2, 0}, .radius = 0.4}).target();
  EXPECT_NEAR(distance(beside_wall, {-1.4, 0}), 0, 0.15);
}

TEST(CostToGo, HeadsForAGoalFarBeyondItsGrid) {
  const ObstacleField nothing;
  reactive::CostToGo cost(nothing, {.goal = {3e6, -4e6}, .radius = 0.3});
  EXPECT_NEAR(angle_of(cost.target()), angle_of({3, -4}), 1e-9);
  EXPECT_LT(cost.at({}), 50);
}

struct Searched {
  reactive::PoseSearchResult::End end;
  Path path;
};

Searched search_with(const Robot& robot, const ObstacleField& obstacles, Vec2 goal, bool sees) {
  reactive::CostToGo cost(obstacles, {.goal = goal, .radius = 0.4});
  const reactive::Strokes strokes(robot, 1);
  const reactive::PoseSearchResult result =
      reactive::search_poses({.robot = robot,
                              .strokes = strokes,
                              .obstacles = obstacles,
                              .margin = 0.1,
                              .tolerance = 0.1,
                              .is_exact = true,
                              .horizon = 100,
                              .most_expansions = 3000,
                              .is_seen = [sees](Vec2) { return sees; }},
                             cost);
  Searched searched{.end = result.end, .path = {{}}};
  for (const reactive::Stroke& stroke : result.strokes) reactive::extend(searched.path, stroke);
  return searched;
}

TEST(PoseSearch, BacksACarOutOfAGarageOnlyOverGroundThatItHasSeen) {
  const Robot car{.drive = Drive::ackermann, .footprint = Footprint::box(-0.15, 0.85, 0.3)};
  const ObstacleField garage = field_along({{-1, 0.7}, {1.5, 0.7}, {1.5, -0.7}, {-1, -0.7}});
  const auto [end, path] = search_with(car, garage, {4, 1}, true);
  ASSERT_EQ(end, reactive::PoseSearchResult::End::target);
  EXPECT_EQ(path[1].motion, Motion::reverse);
  EXPECT_LT(distance(path.back().pose.position, {4, 1}), 0.1);
  for (std::size_t i = 1; i < path.size(); ++i) {
    EXPECT_GT(garage.clearance(car.footprint, path[i].pose, 1), 0.08);
    EXPECT_LE(std::abs(path[i].pose.yaw - path[i - 1].pose.yaw) * car.least_turn_radius(),
              distance(path[i].pose.position, path[i - 1].pose.position));
  }
  EXPECT_EQ(search_with(car, garage, {4, 1}, false).end, reactive::PoseSearchResult::End::stuck);
}

TEST(PoseSearch, TurnsADifferentialDriveOnTheSpotForAGoalBehindIt) {
  const auto [end, path] =
      search_with({.footprint = Footprint::box(-0.3, 0.3, 0.3)}, {}, {-3, 0}, true);
  ASSERT_EQ(end, reactive::PoseSearchResult::End::target);
  EXPECT_TRUE(is_turn(path[1].motion));
  EXPECT_EQ(path.back().motion, Motion::forward);
  EXPECT_NEAR(distance(path.back().pose.position, {-3, 0}), 0, 1e-6);
}

}  // namespace
}  // namespace retrace::testing
