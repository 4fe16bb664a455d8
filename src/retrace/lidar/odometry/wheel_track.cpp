#include "retrace/lidar/odometry/wheel_track.hpp"

#include <algorithm>
#include <utility>

namespace retrace::lidar {
namespace {

constexpr double kTrackKept = 2;
/// Over less time than this, a pace is mostly the noise of the stamps, s.
constexpr double kShortestPace = 0.08;

}  // namespace

void WheelTrack::add(const Observation& observation, double t) {
  if (!observation.odom && (odom_ || !observation.velocity)) {
    // The wheels may come less often than the scans, but after this long they have gone.
    if (!samples_.empty() && t - samples_.back().t > 0.5) *this = {};
    return;
  }
  const double elapsed = samples_.empty() ? 0 : t - samples_.back().t;
  Pose2 step;
  if (observation.odom) {
    step = between(odom_.value_or(*observation.odom), *observation.odom);
  } else if (const auto& wheels = observation.velocity) {
    step = arc(wheels->speed * elapsed, wheels->turn_rate * elapsed);
  }
  odom_ = observation.odom;
  if (!(norm(step.position) < 0.3 + 10 * elapsed && std::abs(step.yaw) < 0.5 + 5 * elapsed))
    samples_.clear();
  pose_ = samples_.empty() ? Pose2{} : pose_ * step;
  // A stamp that is out of order says nothing of when its reading was made.
  if (!samples_.empty() && elapsed <= 0) return;
  samples_.push_back({t, pose_, observation.gyro});
  while (samples_.size() > 2 && samples_[1].t < t - kTrackKept) samples_.pop_front();
}

std::size_t WheelTrack::index_after(double t) const {
  const auto later = std::ranges::upper_bound(samples_, t, {}, &Sample::t);
  return std::min(static_cast<std::size_t>(later - samples_.begin()), samples_.size() - 1);
}

Pose2 WheelTrack::at(double t) const {
  const std::size_t index = index_after(t);
  if (index == 0) return samples_.front().pose;
  const Sample& b = samples_[index];
  const Sample& a =
      samples_[t > b.t ? std::max<std::size_t>(index_after(b.t - kShortestPace), 1) - 1
                       : index - 1];
  return lerp(a.pose, b.pose, (t - a.t) / std::max(b.t - a.t, t > b.t ? kShortestPace : 0));
}

std::optional<Vec3> WheelTrack::gyro_at(double t) const {
  const std::size_t index = index_after(t);
  const bool is_earlier = index > 0 && t - samples_[index - 1].t < samples_[index].t - t;
  return samples_[is_earlier ? index - 1 : index].gyro;
}

double WheelTrack::fastest_turn(double since) const {
  double fastest = 0;
  for (std::size_t i = std::max<std::size_t>(index_after(since), 1); i < samples_.size(); ++i) {
    const double turn = wrap_angle(samples_[i].pose.yaw - samples_[i - 1].pose.yaw);
    fastest = std::max(fastest,
                       std::abs(turn) / std::max(samples_[i].t - samples_[i - 1].t, kShortestPace));
  }
  return fastest;
}

}  // namespace retrace::lidar
