#include "retrace/formats/ros/motion.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "retrace/core/vec3.hpp"
#include "retrace/formats/io/rotation.hpp"

namespace retrace::ros {

void MotionHistory::add(const MotionSample& sample, double needed) {
  constexpr double kClockJump = 1;
  constexpr std::size_t kKeptSamples = 20'000;
  if (!recent_.empty() && sample.t < recent_.back().t - kClockJump) recent_.clear();
  if (recent_.empty() || sample.t > recent_.back().t) recent_.push_back(sample);
  while (recent_.size() > kKeptSamples ||
         (recent_.size() > 2 && recent_[1].t < needed - kKeptSeconds)) {
    recent_.pop_front();
  }
}

std::optional<MotionSample> MotionHistory::at(double t) const {
  if (recent_.empty()) return std::nullopt;
  const auto later = std::partition_point(recent_.begin(), recent_.end(),
                                          [t](const MotionSample& sample) { return sample.t < t; });
  const MotionSample& a = later == recent_.begin() ? *later : *(later - 1);
  const MotionSample& b = later == recent_.end() ? a : *later;
  MotionSample sample = t - a.t < b.t - t ? a : b;
  if (std::abs(sample.t - t) > kLongestGap) return std::nullopt;
  if (a.t < b.t) sample.pose = lerp(a.pose, b.pose, (t - a.t) / (b.t - a.t));
  return sample;
}

std::vector<MotionSample> MotionHistory::between(double from, double to) const {
  const auto after = [this](double t) {
    return std::ranges::upper_bound(recent_, t, {}, &MotionSample::t);
  };
  return {after(from), after(std::max(from, to))};
}

void MotionHistory::add_imu(Observation& observation, double duration,
                            const Pose3& T_sensor_imu) const {
  const double t = observation.t;
  std::vector<MotionSample> samples = between(t - duration, t);
  if (const std::optional<MotionSample> nearest = at(t); samples.empty() && nearest)
    samples = {*nearest};
  if (samples.empty()) return;
  const Pose3 turn{.rotation = T_sensor_imu.rotation};
  const auto mean_of = [&](const auto& part) {
    Vec3 sum;
    for (const MotionSample& sample : samples) sum = sum + part(sample);
    return turn * (1 / static_cast<double>(samples.size()) * sum);
  };
  observation.gyro = mean_of([](const MotionSample& sample) { return sample.turn_rates; });
  if (std::ranges::all_of(samples, [](const MotionSample& s) { return s.accel.has_value(); })) {
    observation.accel = mean_of([](const MotionSample& s) { return s.accel.value_or(Vec3{}); });
  }

  if (!observation.cloud || observation.cloud->times.empty()) return;
  constexpr double kBeyondSweep = 0.02;
  const auto [first, last] = std::ranges::minmax(observation.cloud->times);
  for (const MotionSample& sample :
       between(t + std::max<double>(first, -kLongestGap) - kBeyondSweep,
               t + std::min<double>(last, kLongestGap) + kBeyondSweep)) {
    observation.gyro_samples.push_back({sample.t - t, turn * sample.turn_rates});
  }
}

std::optional<GnssFix> MotionHistory::fix_before(double t, double duration) const {
  const std::vector<MotionSample> samples = between(t - duration, t);
  return samples.empty() ? std::nullopt : samples.back().gnss;
}

std::optional<MotionSample> motion_of(const Odometry& odometry, const Pose3& T_child_robot,
                                      double t) {
  const std::optional<Pose3> T_odom_child = formats::as_rigid(odometry.transform.T_frame_child);
  const auto [speed, turn_rate] = odometry.velocity;
  if (!T_odom_child || !std::isfinite(speed + turn_rate)) return std::nullopt;
  const Pose2 offset = T_child_robot.planar();
  const Vec2 velocity = Vec2{.x = speed} + turn_rate * left_of(offset.position);
  const bool is_upside_down = (Pose3{.rotation = T_child_robot.rotation} * Vec3{.z = 1}).z < 0;
  return MotionSample{.t = t,
                      .pose = (*T_odom_child * T_child_robot).planar(),
                      .velocity = {.speed = dot(velocity, offset.heading()),
                                   .turn_rate = is_upside_down ? -turn_rate : turn_rate}};
}

std::string robot_frame_in(const FrameTree& frames, const std::string& lidar_frame,
                           const std::string& odometry_child) {
  const std::string prefix = lidar_frame.substr(0, lidar_frame.rfind('/') + 1);
  // The footprint is preferred because it lies on the ground.
  for (const char* name : {"base_footprint", "base_link"}) {
    if (frames.relate(prefix + name, lidar_frame)) return prefix + name;
  }
  return odometry_child;
}

std::string format_mount(const Pose3& T_robot_sensor) {
  const auto rounded = [](double value) { return std::round(value * 1000) / 1000 + 0.0; };
  const Vec3 at = T_robot_sensor.position;
  const Vec3 angles = T_robot_sensor.roll_pitch_yaw();
  return fmt::format("[{}, {}, {}, {}, {}, {}]", rounded(at.x), rounded(at.y), rounded(at.z),
                     rounded(angles.x), rounded(angles.y), rounded(angles.z));
}

}  // namespace retrace::ros
