#include "retrace/lidar/odometry/inertial.hpp"

#include <algorithm>

#include "retrace/core/vec3.hpp"

namespace retrace::lidar {
namespace {

constexpr double kStandardGravity = 9.81;

}  // namespace

void Gravity::add(const std::optional<Vec3>& accel, const Pose3& motion, double dt) {
  // Long enough to outlast a bump, and too short for odometry to tilt, s.
  constexpr double kMemory = 10;
  const Pose3 to_now = Pose3{.rotation = motion.rotation}.inverse();
  mean_ = to_now * mean_;
  if (velocity_) velocity_ = to_now * *velocity_;
  if (dt <= 0) return;
  const Vec3 velocity = to_now * ((1 / dt) * (motion * mount_.position - mount_.position));
  const Vec3 own = (1 / dt) * (velocity - velocity_.value_or(velocity));
  velocity_ = velocity;
  if (!accel) return;
  age_ = std::min(age_ + dt, kMemory);
  mean_ = mean_ +
          std::min(dt / age_, 1.0) * (Pose3{.rotation = mount_.rotation} * *accel - own - mean_);
}

std::optional<Vec3> Gravity::up() const {
  const double strength = magnitude(mean_);
  const bool is_gravity = std::abs(strength - kStandardGravity) < 1 && mean_.z > strength / 2;
  return age_ >= 1 && is_gravity ? std::optional((1 / strength) * mean_) : std::nullopt;
}

std::optional<Vec3> Gravity::acceleration(const std::optional<Vec3>& accel) const {
  if (!accel || !up()) return std::nullopt;
  return Pose3{.rotation = mount_.rotation} * *accel - mean_;
}

std::optional<Vec3> remove_jolts(Returns& returns, std::span<const GyroSample> samples,
                                 const Pose3& T_robot_sensor) {
  constexpr double kMayBeShort = 0.02;
  constexpr int kSlices = 64;
  if (samples.size() < 3 || returns.times.empty()) return std::nullopt;
  const auto [earliest, latest] = std::ranges::minmax(returns.times);
  const double first = std::min(earliest, 0.0F);
  const double last = std::max(latest, 0.0F);
  if (last <= first || samples.front().time > first + kMayBeShort ||
      samples.back().time < last - kMayBeShort)
    return std::nullopt;

  // Over one sweep, turns are small enough to add up as vectors.
  const Pose3 to_robot{.rotation = T_robot_sensor.rotation};
  const double slice = (last - first) / kSlices;
  std::array<Vec3, kSlices + 1> turned{};
  std::size_t next = 1;
  for (int i = 0; i < kSlices; ++i) {
    const double time = first + (i + 0.5) * slice;
    while (next + 1 < samples.size() && samples[next].time < time) ++next;
    const GyroSample& a = samples[next - 1];
    const GyroSample& b = samples[next];
    const double share = std::clamp((time - a.time) / std::max(b.time - a.time, 1e-9), 0.0, 1.0);
    Vec3 rates = to_robot * (a.rates + share * (b.rates - a.rates));
    if (returns.planar) rates = {.z = rates.z};
    turned[i + 1] = turned[i] + slice * rates;
  }
  const Vec3 steady = (1 / (last - first)) * turned.back();
  const auto slice_at = [&](double time) {
    return static_cast<int>(std::lround(std::clamp((time - first) / slice, 0.0, 1.0 * kSlices)));
  };
  const int now = slice_at(0);
  std::array<Point3f, kSlices + 1> jolts;
  for (int i = 0; i <= kSlices; ++i)
    jolts[i] = to_point(turned[i] - turned[now] - (i - now) * slice * steady);
  const auto straighten = [&](std::vector<Point3f>& points, const std::vector<float>& times) {
    for (std::size_t i = 0; i < times.size(); ++i)
      points[i] = points[i] + cross(jolts[slice_at(times[i])], points[i]);
  };
  straighten(returns.points, returns.times);
  straighten(returns.free_ends, returns.free_times);
  return steady;
}

}  // namespace retrace::lidar
