#include "retrace/sim/faults.hpp"

#include <algorithm>
#include <limits>

#include "retrace/core/checked.hpp"
#include "retrace/sim/sensors/spoiling.hpp"

namespace retrace::sim {
namespace {

void repeat_frozen(Observation& observation, const Observation& frozen, const Fault& fault) {
  if (fault.kind == Fault::Kind::stuck_clock) observation.t = frozen.t;
  if (fault.kind == Fault::Kind::frozen_gyro) observation.gyro = frozen.gyro;
  if (fault.kind == Fault::Kind::frozen_wheels) {
    observation.odom = frozen.odom;
    observation.velocity = frozen.velocity;
  }
  if (fault.kind != Fault::Kind::frozen_lidar) return;
  if (fault.sensor.empty()) {
    observation.scan = frozen.scan;
    observation.cloud = frozen.cloud;
    observation.stereo = frozen.stereo;
  }
  const auto then = std::ranges::find(frozen.sensors, fault.sensor, &SensorData::name);
  for (SensorData& data : observation.sensors) {
    if (data.name == fault.sensor) data = then != frozen.sensors.end() ? *then : SensorData{};
  }
}

}  // namespace

Observation FaultInjector::apply(Observation observation) {
  if (faults_.empty()) return observation;
  const double t = observation.t;
  if (observation.odom) spoil_odometry(observation);
  t_previous_ = t;
  observation = delay(std::move(observation));

  for (const Fault& fault : faults_) {
    if (fault.kind == Fault::Kind::clock_jump && t >= fault.at) observation.t += fault.size;
    if (!fault.is_active(t)) continue;
    for (SensorData& data : observation.sensors) {
      if (data.name != fault.sensor) continue;
      spoil(data.scan, fault, random_);
      spoil(data.cloud, fault, random_);
    }
    if (!fault.sensor.empty()) continue;
    spoil(observation.scan, fault, random_);
    spoil(observation.cloud, fault, random_);
    spoil(observation.stereo, fault);
  }
  // A driver that freezes repeats the weather too.
  for (std::size_t i = 0; i < faults_.size(); ++i) {
    if (!faults_[i].is_active(t)) continue;
    if (!frozen_[i]) frozen_[i] = observation;
    repeat_frozen(observation, checked(frozen_[i]), faults_[i]);
  }
  std::erase_if(observation.sensors,
                [](const SensorData& data) { return !data.scan && !data.cloud; });
  return observation;
}

void FaultInjector::spoil_odometry(Observation& observation) {
  Pose2 motion = between(healthy_odom_.value_or(Pose2{}), checked(observation.odom));
  for (const Fault& fault : faults_) {
    if (fault.kind == Fault::Kind::odometry_jump && t_previous_ < fault.at &&
        fault.at <= observation.t) {
      motion.position.y += fault.size;
    }
    if (fault.kind != Fault::Kind::odometry_slip || !fault.is_active(observation.t)) continue;
    if (healthy_odom_) motion = {fault.size * motion.position, fault.size * motion.yaw};
    if (observation.velocity) {
      observation.velocity->speed *= fault.size;
      observation.velocity->turn_rate *= fault.size;
    }
  }
  healthy_odom_ = observation.odom;
  spoilt_odom_ = spoilt_odom_ * motion;
  observation.odom = spoilt_odom_;
}

Observation FaultInjector::delay(Observation observation) {
  const double t = observation.t;
  double longest = 0;
  double lateness = 0;
  for (const Fault& fault : faults_) {
    if (fault.kind != Fault::Kind::late_message) continue;
    longest = std::max(longest, fault.size);
    if (fault.is_active(t)) lateness = std::max(lateness, fault.size);
  }
  if (longest == 0) return observation;

  constexpr double kRounding = 1e-6;
  recent_.push_back(std::move(observation));
  while (recent_.front().t < t - longest - kRounding) recent_.pop_front();
  return *std::find_if(recent_.begin(), recent_.end(),
                       [&](const Observation& old) { return old.t >= t - lateness - kRounding; });
}

}  // namespace retrace::sim
