#include "retrace/lidar/terrain/sight.hpp"

#include "retrace/core/checked.hpp"
#include "retrace/lidar/terrain/ground.hpp"
#include "retrace/lidar/terrain/projection.hpp"

namespace retrace::lidar {
namespace {

std::vector<ReturnLabel> label_by_height(const Returns& returns, const Robot& robot,
                                         const LidarOptions& options) {
  const Point3f origin;
  const Terrain terrain =
      find_ground(returns.points, {&origin, 1}, options.obstacle_range, robot, options);
  std::vector<ReturnLabel> labels(returns.points.size());
  for (std::size_t i = 0; i < labels.size(); ++i) {
    const auto index = terrain.index_of(from_above(returns.points[i]));
    if (!index) continue;
    const TerrainCell& cell = terrain.cells[*index];
    const float height = returns.points[i].z - cell.ground;
    const bool stands = height > options.step_height && height < robot.height;
    if (stands || cell.footing == Footing::steep) {
      labels[i] = {Finding::changed, std::max(height, 0.0F)};
    }
  }
  require_support(returns, options.support, labels);
  return labels;
}

}  // namespace

std::optional<Sighting> sight(const Observation& observation, const Robot& robot,
                              const LidarOptions& options, GroundStrikes* strikes,
                              const Pose2& pose) {
  const std::optional<Sensor> sensor = sensor_of(observation);
  if (!sensor || !observation.has_lidar()) return std::nullopt;
  Returns returns = checked(returns_of(observation, *sensor, robot, options));
  const Velocity wheels = observation.velocity.value_or(Velocity{});
  Twist velocity{.linear = {.x = wheels.speed}, .angular = {.z = wheels.turn_rate}};
  if (observation.gyro) {
    velocity.angular = Pose3{.rotation = robot.T_robot_sensor.rotation} * *observation.gyro;
  }
  if (returns.planar) velocity.angular = {.z = velocity.angular.z};
  deskew(returns, velocity);
  if (returns.planar) {
    if (strikes != nullptr) strikes->remove(returns, pose);
    return project(returns, std::vector(returns.points.size(), ReturnLabel{Finding::changed}));
  }
  return project(returns, label_by_height(returns, robot, options));
}

}  // namespace retrace::lidar
