#include "retrace/safety/senses/ranger.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace retrace::safety {
namespace {

/// A recording holds NaN as a negative range, and a ROS message's zero is read as NaN.
void restate_no_echo(LaserScan& scan, NoEcho no_echo) {
  if (no_echo == NoEcho::infinity) return;
  for (float& range : scan.ranges) {
    const bool is_nan = !(range >= 0) && !is_too_close(range);
    if (is_nan || (no_echo == NoEcho::zero && range == 0))
      range = std::numeric_limits<float>::infinity();
  }
}

/// An empty field looks the same from everywhere, and so does the robot's own body.
bool shows_world(const LaserScan& scan, const Mount& mount, const Footprint& body) {
  for (std::size_t beam = 0; beam < scan.ranges.size(); ++beam) {
    const float range = scan.ranges[beam];
    if (is_echo(scan, range) && range < static_cast<float>(scan.range_max) &&
        !is_on_body(mount.point_at(mount.bearing_of(scan, beam), range), body)) {
      return true;
    }
  }
  return false;
}

}  // namespace

Ranger::Ranger(FurtherSensor sensor, Footprint body, double facing, double timeout)
    : sensor_(std::move(sensor)),
      mount_(sensor_.T_robot_sensor),
      body_(std::move(body)),
      timeout_(timeout),
      seams_(mount_),
      laser_speckle_(mount_),
      cloud_speckle_(sensor_.T_robot_sensor),
      ring_(mount_, body_),
      dropouts_(mount_),
      coverage_(mount_.pose.position, facing, timeout) {}

bool Ranger::take(bool is_stale, double t) {
  heard_at_ = t;
  if (!is_stale) fresh_at_ = t;
  return !is_stale;
}

void Ranger::check(std::optional<LaserScan>& scan, const Reckoning& now) {
  if (!scan) return;
  restate_no_echo(*scan, sensor_.no_echo);
  const bool is_stale =
      shows_world(*scan, mount_, body_) && repetition_.is_stale(scan->ranges, now.travelled);
  if (!take(is_stale, now.t)) return scan.reset();
  const Pose2 moved = between(std::exchange(last_pose_, now.pose), now.pose);
  std::vector<ThinEcho> thin = thin_echoes(*scan, LaserSpeckle::kLongestRun);
  // A beam with a false echo still shows that the window is not covered.
  coverage_.add(glance_of(*scan, mount_, body_), now.t);
  seams_.remove(*scan, thin, moved);
  laser_speckle_.remove(*scan, thin, moved);
  ring_.mark(*scan, moved);
  dropouts_.withhold(*scan, moved);
  too_close_ = ring_.solids(*scan, coverage_);
}

void Ranger::check(std::optional<PointCloud>& cloud, double range, const Reckoning& now) {
  if (!cloud) return;
  const bool is_stale =
      !cloud->points.empty() && repetition_.is_stale(cloud->points, now.travelled);
  if (!take(is_stale, now.t)) return cloud.reset();
  coverage_.add(glance_of(*cloud, sensor_.T_robot_sensor, body_, range), now.t);
  cloud_speckle_.remove(*cloud);
}

void Ranger::check(std::shared_ptr<const StereoPair>& pair, double range, const Reckoning& now) {
  if (!pair) return;
  const Glance glance = glance_of(*pair, mount_, range);
  const bool shows_something =
      std::ranges::any_of(glance.reach, [](float reach) { return reach > 0; });
  // Either camera may freeze alone.
  const bool is_stale =
      shows_something &&
      (repetition_.is_stale(pair->left.pixels, now.travelled) ||
       (pair->has_depth() ? repetition_.is_stale(pair->depth, now.travelled)
                          : repetition_.is_stale(pair->right.pixels, now.travelled)));
  if (!take(is_stale, now.t)) return pair.reset();
  coverage_.add(glance, now.t);
}

void Ranger::age(double t) {
  t_ = t;
  coverage_.age(t);
}

bool Ranger::is_mute() const { return !heard_at_ || t_ - fresh_at_ >= timeout_ - 1e-6; }

SensorHealth Ranger::health() const {
  constexpr double kNoticeableShare = 0.002;
  const auto failed = [&](std::string reason) {
    return SensorHealth{name(), Health::failed, std::move(reason)};
  };
  if (!heard_at_) return failed("no scan has arrived yet");
  if (t_ - *heard_at_ >= timeout_ - 1e-6)
    return failed(fmt::format("no scan for {:.1f} s", t_ - *heard_at_));
  if (is_mute()) return failed("it is frozen: the same frame comes while the robot moves");
  if (coverage_.sees_nothing()) return failed("it sees nothing; it may be covered");
  if (std::optional<std::string> sector = coverage_.blind_sector())
    return {name(), Health::degraded, std::move(*sector)};
  const double share = std::max(laser_speckle_.false_share(), cloud_speckle_.false_share());
  if (share < kNoticeableShare) return {name()};
  return {name(), Health::degraded,
          fmt::format("{:.1f} % of its echoes are false, as in rain, dust or sun", 100 * share)};
}

}  // namespace retrace::safety
