#pragma once

#include <optional>

#include "retrace/sim/laser.hpp"
#include "retrace/sim/spinning_lidar.hpp"

namespace retrace::sim {

/// One laser or 3D lidar, simulated in the cheapest way that is true to its mount and the ground.
class Scanner {
 public:
  /// The ground exists near `places`.
  Scanner(SensorModel model, const Pose3& T_robot_sensor, const Footprint& robot,
          const Terrain& terrain, const std::vector<Body>& bodies, const std::vector<Pose2>& places,
          Random& wind);

  /// The sweep that ends at time `t`, during which the robot moved from one pose to the other.
  SensorData sweep(const Pose3& T_world_first, const Pose3& T_world_last, const Past& past,
                   double t, double period, Random& random) const;

 private:
  SensorModel model_;
  Pose3 mount_;
  std::optional<Laser> laser_;
  std::optional<SpinningLidar> spinning_lidar_;
};

}  // namespace retrace::sim
