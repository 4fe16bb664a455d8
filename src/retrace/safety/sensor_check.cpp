#include "retrace/safety/sensor_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "retrace/safety/senses/lanes.hpp"

namespace retrace::safety {
namespace {

/// A depth camera's frame looks along z, and any other along x.
double facing_of(const Pose3& T_robot_sensor) {
  const Vec3 z = Pose3{.rotation = T_robot_sensor.rotation} * Vec3{.z = 1};
  return std::abs(z.z) < 0.7 ? std::atan2(z.y, z.x) : T_robot_sensor.planar().yaw;
}

}  // namespace

SensorCheck::SensorCheck(Robot robot, const SafetyOptions& options, Ranges ranges)
    : robot_(std::move(robot)),
      options_(options),
      ranges_(ranges),
      motion_(robot_, options.sensor_timeout) {
  check_sensors(robot_);
  const FurtherSensor main{.name = sensor_named(robot_, "lidar") != nullptr ? "camera" : "lidar",
                           .T_robot_sensor = robot_.T_robot_sensor,
                           .no_echo = robot_.no_echo};
  rangers_.emplace_back(main, robot_.footprint, 0, options.sensor_timeout);
  for (const FurtherSensor& sensor : robot_.sensors) {
    rangers_.emplace_back(sensor, robot_.footprint, facing_of(sensor.T_robot_sensor),
                          timeout_of(sensor, options.sensor_timeout));
  }
}

Observation SensorCheck::check(Observation observation, const Moment& now) {
  motion_.check(observation, now);
  reckoning_ = {.t = now.t,
                .pose = reckoning_.pose * motion_.motion(),
                .travelled = reckoning_.travelled + motion_.stride()};
  sort_frames(observation);
  Ranger& main = rangers_.front();
  if (observation.cloud) {
    main.check(observation.cloud, ranges_.cloud, reckoning_);
    if (!observation.cloud) observation.scan.reset();
  } else if (observation.scan) {
    main.check(observation.scan, reckoning_);
  } else {
    main.check(observation.stereo, ranges_.camera, reckoning_);
  }
  check_further(observation);

  for (Ranger& ranger : rangers_) {
    ranger.age(now.t);
    if (!observation.has_frame() || ranger.is_mute()) continue;
    observation.too_close.insert(observation.too_close.end(), ranger.too_close().begin(),
                                 ranger.too_close().end());
  }
  if (robot_.footprint.is_point()) return observation;
  sight_ = sight_of(rangers_, robot_, now.period + now.reaction_time, options_.crawl_speed);
  if (motion_.has_frozen_wheels()) crawl_without_wheels();
  return observation;
}

/// Beside a camera, a lidar is a further sensor, though its sweeps come as the main one's would.
void SensorCheck::sort_frames(Observation& observation) {
  if (observation.has_lidar() && sensor_named(robot_, "lidar") != nullptr) {
    observation.sensors.push_back(
        {"lidar", std::exchange(observation.scan, {}), std::exchange(observation.cloud, {})});
  }
  if (observation.cloud && observation.scan) strangers_.insert("scan");
  if (observation.has_lidar() && observation.stereo) strangers_.insert("stereo");
  if (observation.stereo && !observation.has_lidar() && !rangers_.front().has_spoken())
    rangers_.front().rename("camera");
}

void SensorCheck::check_further(Observation& observation) {
  constexpr std::size_t kMostStrangers = 8;
  held_back_.clear();
  for (SensorData& data : std::exchange(observation.sensors, {})) {
    const auto ranger =
        std::ranges::find(rangers_.begin() + 1, rangers_.end(), data.name, &Ranger::name);
    if (ranger == rangers_.end()) {
      if (strangers_.size() < kMostStrangers) strangers_.insert(data.name);
      continue;
    }
    if (data.cloud) data.scan.reset();
    ranger->check(data.cloud, ranges_.cloud, reckoning_);
    ranger->check(data.scan, reckoning_);
    if (!data.scan && !data.cloud) continue;
    if (!observation.has_frame()) held_back_.push_back(data);
    std::erase_if(waiting_, [&](const Waiting& older) { return older.data.name == data.name; });
    waiting_.push_back({std::move(data), reckoning_.t});
  }
  if (!observation.has_frame()) return;
  for (auto& [data, t] : std::exchange(waiting_, {})) {
    data.time_offset += t - reckoning_.t;
    if (reckoning_.t - t < options_.sensor_timeout) observation.sensors.push_back(std::move(data));
  }
}

void SensorCheck::crawl_without_wheels() {
  const double crawl =
      options_.crawl_speed > 0 ? options_.crawl_speed : SafetyOptions().crawl_speed;
  for (Sight::Limit* limit : {&sight_.forward, &sight_.backward}) {
    if (limit->speed > crawl) *limit = {crawl, "the wheels' odometry is frozen"};
  }
}

std::vector<SensorHealth> SensorCheck::health() const {
  std::vector<SensorHealth> all;
  all.reserve(rangers_.size() + 3 + strangers_.size());
  for (const Ranger& ranger : rangers_) all.push_back(ranger.health());
  motion_.add_health(all);
  for (const std::string& name : strangers_) {
    if (std::ranges::find(all, name, &SensorHealth::name) != all.end()) continue;
    all.push_back(
        {name, Health::failed, "it is not used: the robot file has no such entry under `sensors`"});
  }
  return all;
}

std::string SensorCheck::fault() const {
  std::string fault = motion_.fault();
  const Ranger& main = rangers_.front();
  if (!fault.empty() || !main.has_spoken() || !main.is_mute()) return fault;
  return fmt::format("{} has failed: {}", main.name(), main.health().reason);
}

}  // namespace retrace::safety
