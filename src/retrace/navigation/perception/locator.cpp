#include "retrace/navigation/perception/locator.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "retrace/core/error.hpp"
#include "retrace/lidar/scans/returns.hpp"

namespace retrace::navigation {

Locator::Locator(Sensor sensor, map::Reader map, const Robot& robot,
                 const NavigationOptions& options)
    : sensor_(sensor),
      graph_(map.graph()),
      largest_sigma_(options.lidar.largest_sigma),
      parts_(parts_for(sensor, map, robot, options)),
      calibrator_(robot.T_robot_sensor, sensor == Sensor::laser) {}

Locator::Parts Locator::parts_for(Sensor sensor, map::Reader map, const Robot& robot,
                                  const NavigationOptions& options) {
  if (sensor != Sensor::stereo) {
    return ByLidar{{sensor, robot, options.lidar}, {map, options.lidar}};
  }
  // In a build without OpenCV, this says so.
  if (!vision::has_imaging()) vision::find_features({}, options.vision);
  return ByStereo{
      {robot.T_robot_sensor, options.lidar.wheel_drift, false},
      {robot.T_robot_sensor, options.vision},
      {map, options.vision, {options.lidar.blind_distance, options.lidar.largest_sigma}}};
}

Senses Locator::sense(const Observation& observation, const Tick& tick) {
  Senses senses = odometry(observation, tick);
  if (const std::optional<Sensor> sensor = lidar::sensor_of(observation)) seen_ = sensor;
  const Stride& stride = senses.stride;
  has_seen_own_ |= stride.has_frame;
  const bool is_seen = stride.is_matched && !stride.is_weak;
  calibrator_.observe(observation, tick.t,
                      is_seen ? std::optional(stride.motion.mean) : std::nullopt);
  follow_gnss(senses);
  return senses;
}

void Locator::follow_gnss(const Senses& senses) {
  constexpr double kStaleFix = 3;
  if (const std::optional<GnssFix>& heard = senses.observation.gnss;
      heard && heard->is_possible()) {
    gnss_ = heard;
    gnss_heard_at_ = senses.tick.t;
  } else if (senses.tick.t - gnss_heard_at_ > kStaleFix ||
             (sensor_ != Sensor::stereo && senses.lidar().is_new_scene)) {
    gnss_.reset();
  } else if (gnss_) {
    gnss_->sigma += length_of(senses.stride.motion.mean);
  }
  tracking().hear(gnss_);
}

SensorCalibration Locator::calibration() const {
  SensorCalibration found = calibrator_.result();
  if (const auto* by_lidar = std::get_if<ByLidar>(&parts_)) {
    found.scan_offset = by_lidar->odometry.timing().offset();
    found.sweep_time = by_lidar->odometry.timing().sweep_time();
  }
  return found;
}

void Locator::assume_timing(const SensorCalibration& earlier) {
  if (auto* by_lidar = std::get_if<ByLidar>(&parts_)) by_lidar->odometry.timing().assume(earlier);
}

void Locator::calibrate(const SensorCalibration& calibration) {
  if (auto* by_lidar = std::get_if<ByLidar>(&parts_))
    return by_lidar->odometry.calibrate(calibration);
  std::get<ByStereo>(parts_).model.calibrate(calibration);
}

Senses Locator::odometry(const Observation& observation, const Tick& tick) {
  if (auto* by_lidar = std::get_if<ByLidar>(&parts_)) {
    lidar::OdometryStep step = by_lidar->odometry.step(observation, tick.t);
    const Stride stride{.motion = step.motion,
                        .has_frame = step.scan.has_value(),
                        .is_usable = step.scan && step.scan->is_usable(),
                        .is_matched = step.matched,
                        .is_weak = step.weak_directions > 0};
    return {observation, tick, stride, std::move(step)};
  }
  auto& by_stereo = std::get<ByStereo>(parts_);
  vision::StereoStep step = by_stereo.odometry.step(
      observation.stereo.get(), by_stereo.model.predict(observation, tick.t).motion, tick.t);
  by_stereo.model.confirm(step.motion.mean);
  const Stride stride{.motion = step.motion,
                      .has_frame = step.frame.has_value(),
                      .is_usable = step.is_usable(),
                      .is_matched = step.is_matched};
  return {observation, tick, stride, std::move(step)};
}

Location Locator::localize(const Senses& senses) {
  map::unless_late([&] {
    if (auto* by_lidar = std::get_if<ByLidar>(&parts_)) {
      by_lidar->localizer.step(senses.lidar());
    } else {
      stereo_localizer().step(senses.stereo());
    }
  });
  return {.estimate = estimate(),
          .fix = tracking().is_placed() ? std::optional(tracking().fix()) : std::nullopt,
          .is_matched = tracking().is_matched()};
}

void Locator::settle(const Senses& senses) {
  if (auto* by_lidar = std::get_if<ByLidar>(&parts_)) {
    map::unless_late([&] { by_lidar->localizer.move_to_nearest(senses.lidar().scan); });
  } else if (tracking().is_placed()) {
    tracking().move_to_nearest();
  }
}

void Locator::restart(SearchScope scope) {
  std::visit([&](auto& parts) { parts.localizer.restart(std::move(scope)); }, parts_);
}

std::optional<std::string> Locator::doubt_of_arrival() {
  const double sigma = tracking().fix().T_vertex_robot.position_sigma();
  if (sigma > largest_sigma_) {
    return fmt::format(
        "the position is uncertain by {:.2f} m along the way, so this may not be the goal", sigma);
  }
  auto* by_lidar = std::get_if<ByLidar>(&parts_);
  if (by_lidar == nullptr || by_lidar->localizer.vouch()) return std::nullopt;
  return "the scans pass through taught walls, so this may not be the goal";
}

double Locator::fit() {
  if (!tracking().is_matched()) return 0;
  const auto* by_lidar = std::get_if<ByLidar>(&parts_);
  return by_lidar == nullptr ? 1
                             : std::min(by_lidar->localizer.fit() /
                                            lidar::fit_of_known_place(sensor() == Sensor::laser),
                                        1.0);
}

Tracking& Locator::tracking() {
  return std::visit([](auto& parts) -> Tracking& { return parts.localizer.tracking(); }, parts_);
}

Estimate Locator::estimate() {
  const Tracking& now = tracking();
  if (!now.has_been_found()) return {};
  if (!now.is_placed())
    return {.state = Localization::lost, .blind_distance = now.blind_distance()};
  // The submap has errors of its own, which no number of matches averages away. A lidar's are as
  // large as a match's, and a camera's are not measured.
  const bool is_camera = sensor_ == Sensor::stereo;
  const auto with_submap = [&](double sigma, double of_camera) {
    return is_camera ? std::hypot(sigma, of_camera)
                     : std::hypot(1.2 * sigma, of_camera / (sensor_ == Sensor::laser ? 20 : 2));
  };
  const UncertainPose& error = is_camera ? now.fix().T_vertex_robot : now.likely_error();
  const auto& [vertex, pose] = now.fix();
  // A match that leaves a direction open, as in a corridor, is soon no better than odometry.
  const bool is_held = now.is_matched() && pose.position_sigma() < largest_sigma_ / 3;
  return {.state = is_held ? Localization::localized : Localization::dead_reckoning,
          .T_map_robot = graph_.vertices()[vertex].T_map_vertex * pose.mean,
          .position_sigma = with_submap(error.position_sigma(), 0.01),
          .yaw_sigma = with_submap(error.yaw_sigma(), 0.002),
          .blind_distance = now.blind_distance(),
          .is_between_walls = now.is_between_walls(),
          .sigma_bound = now.is_between_walls() ? now.lateral_sigma() : pose.position_sigma()};
}

std::optional<std::string> Locator::mismatch() const {
  if (!seen_ || has_seen_own_) return std::nullopt;
  constexpr std::array kSensors{"a planar laser", "a 3D lidar", "a stereo camera"};
  constexpr std::array kFrames{"planar scans", "3D scans", "stereo images"};
  return fmt::format("the map was taught with {}, but these are {}",
                     kSensors.at(static_cast<std::size_t>(sensor_)),
                     kFrames.at(static_cast<std::size_t>(*seen_)));
}

Command Locator::halt_unplaced() {
  return halt(tracking().has_been_found() ? DriveState::lost : DriveState::localizing,
              mismatch().value_or(tracking().reason()));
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

SensorCalibration earlier_calibration(const PoseGraph& graph, const Robot& robot,
                                      const NavigationOptions& options) {
  SensorCalibration all;
  for (const auto& [run, calibration] : graph.calibrations()) {
    // In a fleet the teach may have been another robot's, which has the same file and other flaws.
    if (graph.runs()[run].T_robot_sensor == robot.T_robot_sensor && !options.fleet.is_member)
      all = estimation::combined(all, calibration);
  }
  return options.memory
             ? estimation::combined(all, options.memory->sensors.value_or(SensorCalibration{}))
             : all;
}

Sensor taught_sensor(const Map& map) {
  if (map.graph().vertices().empty()) throw InputError("the map is empty; teach a route first");
  return map.graph().runs().front().sensor;
}

}  // namespace retrace::navigation
