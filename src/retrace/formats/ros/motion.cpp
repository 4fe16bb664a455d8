#include "retrace/formats/ros/motion.hpp"

#include <fmt/core.h>

#include <algorithm>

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

std::optional<Vec3> MotionHistory::mean_turn_rates(double t, double duration) const {
  Vec3 sum;
  double count = 0;
  for (auto sample = recent_.rbegin(); sample != recent_.rend() && sample->t > t - duration;
       ++sample) {
    if (sample->t > t) continue;
    const Vec3 rates = sample->turn_rates;
    sum = {.x = sum.x + rates.x, .y = sum.y + rates.y, .z = sum.z + rates.z};
    ++count;
  }
  if (count > 0) return Vec3{.x = sum.x / count, .y = sum.y / count, .z = sum.z / count};
  const std::optional<MotionSample> nearest = at(t);
  return nearest ? std::optional(nearest->turn_rates) : std::nullopt;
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
