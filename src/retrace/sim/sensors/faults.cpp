#include "retrace/sim/faults.hpp"

#include <algorithm>
#include <limits>

#include "retrace/core/checked.hpp"

namespace retrace::sim {

Observation FaultInjector::apply(Observation observation) {
  if (faults_.empty()) return observation;
  const double t = observation.t;
  if (observation.odom) spoil_odometry(observation);
  t_previous_ = t;
  observation = delay(std::move(observation));

  for (const Fault& fault : faults_) {
    if (fault.kind == Fault::Kind::clock_jump && t >= fault.at) observation.t += fault.size;
    if (!fault.is_active(t)) continue;
    if (fault.kind == Fault::Kind::silent_lidar) {
      observation.scan.reset();
      observation.cloud.reset();
      observation.stereo.reset();
    } else if (fault.kind == Fault::Kind::blind_lidar) {
      if (observation.cloud) observation.cloud = PointCloud{};
      if (observation.stereo) {
        StereoPair dark = *observation.stereo;
        for (Image* image : {&dark.left, &dark.right})
          image->pixels.assign(image->pixels.size(), 0);
        observation.stereo = std::make_shared<const StereoPair>(std::move(dark));
      }
      if (!observation.scan) continue;
      std::vector<float>& ranges = observation.scan->ranges;
      std::fill(ranges.begin(), ranges.end(), std::numeric_limits<float>::infinity());
    }
  }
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
