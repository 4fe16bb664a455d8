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

Sighting solids_in(const Returns& returns, const Robot& robot, const LidarOptions& options) {
  return project(returns, returns.planar
                              ? std::vector(returns.points.size(), ReturnLabel{Finding::changed})
                              : label_by_height(returns, robot, options));
}

void add_further(Sighting& sighting, const Observation& observation, const Robot& robot,
                 const LidarOptions& options, const Judge& judge) {
  const bool has_laser = sensor_of(observation) == Sensor::laser;
  for (const SensorData& data : observation.sensors) {
    const FurtherSensor* sensor = sensor_named(robot, data.name);
    if (sensor == nullptr || (!data.scan && !data.cloud)) continue;
    const Returns returns = returns_of(data, *sensor, observation, robot, options);
    const bool is_in_plane = has_laser && returns.planar && shares_plane(*sensor, robot);
    const auto own_layer = static_cast<std::uint8_t>(1 + (sensor - robot.sensors.data()) % 255);
    sighting.join(judge ? judge(returns, is_in_plane) : solids_in(returns, robot, options),
                  is_in_plane ? 0 : own_layer);
  }
  for (const Vec2 point : observation.known_obstacles)
    sighting.points.push_back({.position = point});
  for (const Vec2 point : observation.too_close)
    sighting.points.push_back({.position = point, .is_guess = true});
}

std::optional<Sighting> main_sight(const Observation& observation, const Robot& robot,
                                   const LidarOptions& options, GroundStrikes* strikes,
                                   const Pose2& pose) {
  const std::optional<Sensor> sensor = sensor_of(observation);
  if (!sensor || !observation.has_lidar()) return std::nullopt;
  Returns returns = checked(returns_of(observation, *sensor, robot, options));
  deskew(returns, measured_velocity(observation, robot, returns.planar));
  if (strikes != nullptr) strikes->remove(returns, pose);
  return solids_in(returns, robot, options);
}

std::optional<Sighting> sight(const Observation& observation, const Robot& robot,
                              const LidarOptions& options, GroundStrikes* strikes,
                              const Pose2& pose) {
  std::optional<Sighting> sighting = main_sight(observation, robot, options, strikes, pose);
  if (sighting) add_further(*sighting, observation, robot, options);
  return sighting;
}

}  // namespace retrace::lidar
