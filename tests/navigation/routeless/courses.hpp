#pragma once

#include <algorithm>

#include "retrace/core/random.hpp"
#include "retrace/sim/drives/routeless.hpp"

// Robots and worlds for drives with no route, shared with the benchmark.

namespace retrace::testing {

/// A small, quick differential drive.
inline Robot sprinter() {
  return {.footprint = Footprint::box(-0.229, 0.229, 0.208),
          .limits = {.speed = 2, .accel = 4, .turn_rate = 4, .turn_accel = 12},
          .T_robot_sensor = {.position = {0.055, 0, 0.3}}};
}

/// A 1:10 racing car.
inline Robot racer() {
  return {.drive = Drive::ackermann,
          .footprint = Footprint::box(-0.1, 0.4, 0.14),
          .limits = {.speed = 1.5, .accel = 2.5, .steer = 0.4189, .steer_rate = 3.2},
          .wheelbase = 0.287,
          .T_robot_sensor = {.position = {0.15, 0, 0.3}}};
}

inline sim::Body fence(std::vector<Vec2> points) { return {sim::wall(std::move(points))}; }

/// From a pose to a place, over open ground.
inline sim::Scenario errand(const Robot& robot, const Pose2& start, Vec2 goal) {
  return {.robot = robot, .route = {{.pose = start}, {.pose = {goal, start.yaw}}}};
}

/// A fenced yard of posts and short walls at random, which form traps and slits. A winding way
/// that the robot can drive is left clear, but it is not shown to the robot.
inline sim::Scenario thicket(const Robot& robot, double margin, std::uint64_t seed) {
  Random random(seed);
  const double half_width = robot.footprint.high().y + margin;
  const double unit = std::max(half_width, 0.5 * robot.least_turn_radius());
  const double side = 9 * unit;
  const auto across = [&] { return random.uniform(-0.6, 0.6) * side; };
  const auto way = sim::route_through(
      {{0, 0}, {10 * unit, across()}, {21 * unit, across()}, {32 * unit, across()}});
  sim::Scenario scenario =
      errand(robot, {.yaw = random.uniform(-kPi, kPi)}, way.back().pose.position);
  scenario.settings = {.margin = margin, .seed = seed};
  scenario.time_limit = 120;
  const double low = -6 * unit;
  const double high = 38 * unit;
  scenario.world = {fence({{low, -side}, {high, -side}, {high, side}, {low, side}, {low, -side}})};

  const std::vector<Pose2> stations = sim::stations_along(way, unit / 2);
  for (int i = 0; i < 90; ++i) {
    const Pose2 place{{random.uniform(low, high), random.uniform(-side, side)},
                      random.uniform(0, kPi)};
    const sim::Shape shape = i % 3 == 0
                                 ? sim::box(place, {random.uniform(2, 7) * unit, 0.1})
                                 : sim::disc(place.position, random.uniform(0.1, 0.8) * unit);
    const auto is_in_the_way = [&](const Pose2& pose) {
      return sim::gap_between(shape, robot.footprint, pose) < margin + 0.1;
    };
    const double room_to_turn = robot.footprint.radius() + margin + robot.least_turn_radius() + 0.1;
    if (shape.distance_to({}) > room_to_turn && !is_in_the_way(way.back().pose) &&
        std::none_of(stations.begin(), stations.end(), is_in_the_way)) {
      scenario.world.push_back({shape});
    }
  }
  return scenario;
}

/// A route between two walls.
inline sim::Scenario walled(const Robot& robot, const std::vector<Waypoint>& route, double width) {
  sim::Scenario scenario{.robot = robot, .route = route};
  for (const double side : {width / 2, -width / 2}) {
    std::vector<Vec2> wall{route.front().pose * Vec2{0, side}};
    for (const Pose2& pose : sim::stations_along(route, 0.3))
      wall.push_back(pose * Vec2{0.01, side});
    wall.push_back(route.back().pose * Vec2{0.02, side});
    scenario.world.push_back(fence(std::move(wall)));
  }
  return scenario;
}

/// The true path of a drive.
inline std::vector<Waypoint> route_of(const sim::Result& result) {
  std::vector<Waypoint> route;
  route.reserve(result.samples.size());
  for (const sim::Sample& sample : result.samples) route.push_back({.pose = sample.pose});
  return route;
}

}  // namespace retrace::testing
