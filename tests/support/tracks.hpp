#pragma once

#include <gtest/gtest.h>

#include "retrace/sim/drives/mission.hpp"
#include "retrace/sim/scenery.hpp"
#include "retrace/vision/imaging.hpp"

namespace retrace::testing {

/// A camera robot on a short track, with pictures as small as will do.
inline sim::Scenario track(const std::vector<sim::Move>& moves) {
  sim::Scenario scenario{.route = sim::route_of_moves(moves),
                         .camera = {{.width = 256, .height = 192}},
                         .period = 0.2};
  scenario.robot.limits = {.speed = 1, .turn_rate = 0.8};
  scenario.robot.T_robot_sensor = Pose3::from_euler({0.1, 0.06, 0.85}, {.y = 0.35});
  scenario.world =
      sim::scatter({.count = 6, .boxes = true, .size = {0.5, 2}, .gap = {2, 5}}, scenario.route);
  return scenario;
}

class WithCamera : public ::testing::Test {
  void SetUp() override {
    if (!sim::RayCaster::is_available() || !vision::has_imaging())
      GTEST_SKIP() << "built without Embree or OpenCV";
  }
};

}  // namespace retrace::testing
