#include "retrace/sim/scanner.hpp"

#include "retrace/core/checked.hpp"
#include "retrace/sim/sensors/tilting_laser.hpp"

namespace retrace::sim {

Scanner::Scanner(SensorModel model, const Pose3& T_robot_sensor, const Footprint& robot,
                 const Terrain& terrain, const std::vector<Body>& bodies,
                 const std::vector<Pose2>& places, Random& wind)
    : model_(std::move(model)), mount_(T_robot_sensor) {
  // Upside down is level too.
  const bool is_level =
      std::abs((Pose3{.rotation = mount_.rotation} * Vec3{.z = 1}).z) > std::cos(1e-3);
  if (model_.spinning_lidar || !terrain.is_flat() || !is_level) {
    spinning_lidar_.emplace(model_.spinning_lidar.value_or(ring_of(model_.laser)), terrain, bodies,
                            places, wind);
  } else {
    laser_.emplace(model_.laser, mount_, bodies, robot);
  }
}

SensorData Scanner::sweep(const Pose3& T_world_first, const Pose3& T_world_last, const Past& past,
                          double t, double period, Random& random) const {
  if (laser_) return {.name = model_.name, .scan = laser_->sweep(past, t, random)};
  PointCloud cloud = checked(spinning_lidar_)
                         .scan(T_world_first * mount_, T_world_last * mount_, t, period, random);
  if (model_.spinning_lidar) return {.name = model_.name, .cloud = std::move(cloud)};
  return {.name = model_.name, .scan = scan_of(cloud, model_.laser, period)};
}

}  // namespace retrace::sim
