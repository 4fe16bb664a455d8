#include "retrace/navigation/map_tracker.hpp"

#include "retrace/core/error.hpp"

namespace retrace {
namespace {

Sensor taught_sensor(const Map& map) {
  if (map.graph().vertices().empty()) throw InputError("the map is empty; teach a route first");
  return map.graph().runs().back().sensor;
}

}  // namespace

MapTracker::MapTracker(const Map& map, const Robot& robot, const LidarOptions& options,
                       std::optional<VertexId> likely_start)
    : map_(map),
      options_(options),
      sensor_(taught_sensor(map)),
      odometry_(sensor_, robot, options),
      localizer_(map, options, likely_start) {}

OdometryStep MapTracker::step(const Observation& observation, double t) {
  OdometryStep moved = odometry_.step(observation, t);
  saw_any_sensor_ |= observation.has_lidar();
  saw_own_sensor_ |= moved.scan.has_value();
  localizer_.step(moved);
  return moved;
}

Estimate MapTracker::estimate() const {
  if (!localizer_.has_been_found()) return {};
  if (!localizer_.is_placed()) {
    return {.state = Localization::lost, .blind_distance = localizer_.blind_distance()};
  }
  const Fix& fix = localizer_.fix();
  // The submap has errors of its own, which no number of matches averages away.
  constexpr double kSubmapSigma = 0.01;
  constexpr double kSubmapYawSigma = 0.002;
  const UncertainPose& pose = fix.T_vertex_robot;
  // A match that leaves a direction open, as in a corridor, is soon no better than odometry.
  const bool is_held =
      localizer_.is_matched() && pose.position_sigma() < options_.largest_sigma / 3;
  return {.state = is_held ? Localization::localized : Localization::dead_reckoning,
          .T_map_robot = map_.graph().vertices()[fix.vertex].T_map_vertex * pose.mean,
          .position_sigma = std::hypot(pose.position_sigma(), kSubmapSigma),
          .yaw_sigma = std::hypot(pose.yaw_sigma(), kSubmapYawSigma),
          .blind_distance = localizer_.blind_distance()};
}

Command MapTracker::halt_unplaced() const {
  return halt(localizer_.has_been_found() ? DriveState::lost : DriveState::localizing,
              sensor_mismatch().value_or(localizer_.reason()));
}

std::optional<std::string> MapTracker::sensor_mismatch() const {
  if (!saw_any_sensor_ || saw_own_sensor_) return std::nullopt;
  return sensor_ == Sensor::laser
             ? "the map was taught with a planar laser, but these are 3D scans"
             : "the map was taught with a 3D lidar, but these are planar scans";
}

void MapTracker::require_same_sensor() const {
  if (const auto mismatch = sensor_mismatch()) throw InputError(*mismatch);
}

}  // namespace retrace
