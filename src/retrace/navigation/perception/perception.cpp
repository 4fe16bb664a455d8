#include "retrace/navigation/perception/perception.hpp"

#include <fmt/core.h>

#include <array>

#include "retrace/core/error.hpp"
#include "retrace/lidar/scans/returns.hpp"
#include "retrace/navigation/perception/lidar_perception.hpp"
#include "retrace/navigation/perception/stereo_perception.hpp"

namespace retrace::navigation {

std::unique_ptr<Perception> make_perception(Sensor sensor, const Map& map, const Robot& robot,
                                            const NavigationOptions& options) {
  if (sensor == Sensor::stereo) return make_stereo_perception(map, robot, options);
  return make_lidar_perception(sensor, map, robot, options);
}

Pose3 robot_in_taught_frame(const Map& map, const Robot& robot) {
  if (map.graph().runs().empty()) return {};
  const Run& run = map.graph().runs().front();
  const Pose3& mount = robot.T_robot_sensor;
  if (run.T_robot_sensor != Pose3{} || mount == Pose3{}) return {};
  const Vec3 angles = mount.roll_pitch_yaw();
  if (run.sensor != Sensor::laser || std::hypot(angles.x, angles.y) > 0.05) {
    throw InputError(
        "the map was taught with no sensor mount, so its path is the sensor's and not "
        "this robot's; teach it again with --robot");
  }
  return Pose3::from_planar(mount.planar().inverse());
}

Sensor taught_sensor(const Map& map) {
  if (map.graph().vertices().empty()) throw InputError("the map is empty; teach a route first");
  return map.graph().runs().front().sensor;
}

Estimate estimate_of(const Tracking& tracking, const PoseGraph& graph,
                     const LidarOptions& options) {
  if (!tracking.has_been_found()) return {};
  if (!tracking.is_placed()) {
    return {.state = Localization::lost, .blind_distance = tracking.blind_distance()};
  }
  const Fix& fix = tracking.fix();
  // The submap has errors of its own, which no number of matches averages away.
  constexpr double kSubmapSigma = 0.01;
  constexpr double kSubmapYawSigma = 0.002;
  const UncertainPose& pose = fix.T_vertex_robot;
  // A match that leaves a direction open, as in a corridor, is soon no better than odometry.
  const bool is_held = tracking.is_matched() && pose.position_sigma() < options.largest_sigma / 3;
  return {.state = is_held ? Localization::localized : Localization::dead_reckoning,
          .T_map_robot = graph.vertices()[fix.vertex].T_map_vertex * pose.mean,
          .position_sigma = std::hypot(pose.position_sigma(), kSubmapSigma),
          .yaw_sigma = std::hypot(pose.yaw_sigma(), kSubmapYawSigma),
          .blind_distance = tracking.blind_distance()};
}

void SensorCheck::note(const Observation& observation, const Stride& stride) {
  if (const std::optional<Sensor> sensor = lidar::sensor_of(observation)) seen_ = sensor;
  has_seen_own_ |= stride.has_frame;
}

std::optional<std::string> SensorCheck::mismatch(Sensor taught) const {
  if (!seen_ || has_seen_own_) return std::nullopt;
  constexpr std::array kSensors{"a planar laser", "a 3D lidar", "a stereo camera"};
  constexpr std::array kFrames{"planar scans", "3D scans", "stereo images"};
  return fmt::format("the map was taught with {}, but these are {}",
                     kSensors.at(static_cast<std::size_t>(taught)),
                     kFrames.at(static_cast<std::size_t>(*seen_)));
}

Command halt_unplaced(const Tracking& tracking, const std::optional<std::string>& mismatch) {
  return halt(tracking.has_been_found() ? DriveState::lost : DriveState::localizing,
              mismatch.value_or(tracking.reason()));
}

}  // namespace retrace::navigation
