#pragma once

#include <algorithm>

#include "retrace/navigation/mission_state.hpp"
#include "retrace/sim/drives/mission.hpp"
#include "retrace/sim/scenery.hpp"

namespace retrace::testing {

/// True errors, each in units of the sigma that was stated for it.
struct ErrorTally {
  std::vector<double> ratios;

  double share_within(double sigmas) const {
    const auto is_within = [sigmas](double ratio) { return std::abs(ratio) <= sigmas; };
    return static_cast<double>(std::count_if(ratios.begin(), ratios.end(), is_within)) /
           static_cast<double>(ratios.size());
  }
  double rms_ratio() const {
    double sum = 0;
    for (const double ratio : ratios) sum += square(ratio);
    return std::sqrt(sum / static_cast<double>(ratios.size()));
  }
};

/// Compares the pose relative to the nearest vertex with the truth, in x, y and yaw.
struct Consistency {
  ErrorTally localized;
  ErrorTally blind;

  void add_drive(std::uint64_t seed) {
    sim::Scenario scenario{.route = sim::route_of_moves({{12, 0.8}, {12, -1.2}}),
                           .goals = {{Goal{}}}};
    scenario.settings.seed = seed;
    scenario.world =
        sim::scatter({.count = 20, .boxes = true, .size = {0.4, 2}, .seed = seed}, scenario.route);
    for (const double t : {4, 9, 14}) {
      scenario.faults.push_back({.kind = sim::Fault::Kind::blind_lidar, .at = t, .duration = 1.5});
    }
    MemoryMap map;
    std::vector<Pose2> T_world_vertex;
    sim::teach_network(scenario, map, [&](const sim::Step& step) {
      T_world_vertex.resize(map.graph().vertices().size(), step.sample.pose);
    });
    sim::run_mission(scenario, map, [&](const sim::Step& step) {
      const std::optional<Whereabouts>& robot = step.status.mission->robot;
      if (!robot) return;
      const Pose2 error = between(
          T_world_vertex[robot->vertex] * robot->T_vertex_robot.mean.planar(), step.sample.pose);
      const Estimate& stated = step.status.estimate;
      std::vector<double>& ratios =
          (stated.state == Localization::localized ? localized : blind).ratios;
      ratios.insert(ratios.end(),
                    {error.position.x / stated.position_sigma,
                     error.position.y / stated.position_sigma, error.yaw / stated.yaw_sigma});
    });
  }
};

}  // namespace retrace::testing
