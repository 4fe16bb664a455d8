#pragma once

#include <algorithm>
#include <initializer_list>
#include <vector>

#include "retrace/core/robot.hpp"
#include "retrace/route/waypoint.hpp"

namespace retrace::testing {

struct Arc {
  double length = 0;  ///< Negative reverses; zero turns on the spot
  double turn = 0;
};

inline std::vector<Waypoint> along(const std::vector<Arc>& arcs, const Pose2& start = {}) {
  std::vector<Waypoint> route{{start}};
  for (const auto [length, turn] : arcs) {
    const int steps =
        static_cast<int>(std::ceil(std::max(std::abs(length), std::abs(turn)) / 0.05));
    for (int i = 0; i < steps; ++i)
      route.push_back({route.back().pose * arc(length / steps, turn / steps)});
  }
  return route;
}

inline Robot skid_steer() {
  return {.footprint = Footprint::box(-0.45, 0.45, 0.3),
          .limits = {.speed = 1.2},
          .T_robot_sensor = {{0.2, 0, 0.3}}};
}

inline Robot small_car() {
  return {.drive = Drive::ackermann,
          .footprint = Footprint::box(-0.15, 0.75, 0.3),
          .limits = {.speed = 1.2, .steer = 0.5},
          .wheelbase = 0.6,
          .T_robot_sensor = {{0.3, 0, 0.3}}};
}

}  // namespace retrace::testing
