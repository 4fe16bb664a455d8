#include "retrace/lidar/odometry/odometry.hpp"

#include "retrace/core/checked.hpp"
#include "retrace/lidar/scans/range_image.hpp"

namespace retrace::lidar {
namespace {

constexpr double kLeastOdometryFit = 0.2;
/// A fit below this share of the usual one calls for other guesses.
constexpr double kSuspectFit = 0.85;
/// Another guess must fit this much better, as ties belong to the likelier one.
constexpr double kClearlyBetter = 0.05;
/// Wheels have slipped where the lidar corrects them by this much beyond their usual error, m.
constexpr double kLeastSlip = 0.02;
/// How far the robot goes before the map forgets a voxel, in voxels.
constexpr double kMapMemory = 80;
constexpr double kKeyframeTurn = 0.1;
/// The voxel size follows the scene once it is out by this factor.
constexpr double kCellSlack = 1.5;

}  // namespace

LidarOdometry::LidarOdometry(Sensor sensor, Robot robot, const LidarOptions& options)
    : sensor_(sensor),
      robot_(std::move(robot)),
      options_(options),
      model_(robot_.T_robot_sensor, options.wheel_drift, sensor == Sensor::laser),
      strikes_(robot_) {}

OdometryStep LidarOdometry::step(const Observation& observation, double t) {
  MotionGuess guess = model_.predict(observation, t);
  OdometryStep result{.motion = guess.motion};
  if (std::optional<Returns> returns = returns_of(observation, sensor_, robot_, options_)) {
    if (returns->planar) add_lasers_beside(*returns, observation, robot_, options_);
    const double cell = fitting_cell(*returns);
    // A scene that has shrunk at once is more often something in front of the sensor.
    if (map_ &&
        (cell > kCellSlack * map_->cell() ||
         (cell * kCellSlack < map_->cell() && travelled_ > kMapMemory / 4 * map_->cell()))) {
      rebuild_map(cell);
    }
    result.scan = thinned(std::move(*returns), map_ ? map_->cell() : cell);
  }

  const bool usable = result.scan && result.scan->is_usable();
  Registration found{.velocity = guess.velocity};
  if (usable && map_) found = match(*result.scan, guess);
  if (usable && is_dragged(*result.scan, guess, found)) undo_drag(*result.scan, guess, found);
  if (usable && is_bent_by_slip(*result.scan, guess, found)) {
    guess.velocity.linear = guess.last_velocity;
    guess.motion = guess.rival.value_or(guess.motion);
    found = match(*result.scan, guess);
  }
  result.matched = found.fit >= kLeastOdometryFit;
  const bool is_suspect = found.fit < kSuspectFit * usual_fit_;
  if (result.matched) {
    result.motion = {T_map_robot_.inverse() * found.T_map_robot.mean, found.T_map_robot.covariance};
    result.weak_directions = found.weak_directions;
    usual_fit_ += 0.3 * (found.fit - usual_fit_);
  }
  unmatched_ = result.matched ? UncertainPose{} : unmatched_ * result.motion;
  T_map_robot_ = T_map_robot_ * result.motion.mean;
  travelled_ += length_of(result.motion.mean);
  model_.confirm(result.motion.mean);

  if (result.scan) deskew(*result.scan, result.matched ? found.velocity : guess.velocity);
  T_start_robot_ = T_start_robot_ * result.motion.mean.planar();
  if (result.scan && strikes_.remove(result.scan->returns, T_start_robot_)) {
    result.scan = thinned(std::move(result.scan->returns), result.scan->cell);
  }
  since_last_samples_ = since_last_samples_ * result.motion.mean;
  if (!usable) return result;
  result.is_new_scene = is_suspect && has_scene_gone(*result.scan);
  last_samples_ = result.scan->samples;
  since_last_samples_ = {};
  extend_map(*result.scan, found.fit);
  return result;
}

Scan LidarOdometry::thinned(Returns returns, double cell) const {
  Scan scan = thin(std::move(returns), cell);
  if (!scan.returns.planar || std::isinf(strikes_.nearest())) return scan;
  Scan fewer = thin(without_long_far_runs(scan.returns, strikes_.nearest()), cell);
  if (fewer.is_usable()) scan.samples = std::move(fewer.samples);
  return scan;
}

Registration LidarOdometry::match(const Scan& scan, const MotionGuess& guess) {
  const auto attempt = [&](const UncertainPose& motion) {
    return register_scan(
        scan.samples, *map_,
        {.T_map_robot = UncertainPose{T_map_robot_, unmatched_.covariance} * motion,
         .velocity = guess.velocity,
         .angular_velocity_sigma = scan.returns.times.empty() ? 0 : guess.angular_velocity_sigma});
  };
  Registration best = attempt(guess.motion);
  const auto consider = [&](const UncertainPose& motion) {
    const Registration other = attempt(motion);
    if (other.fit > best.fit + kClearlyBetter) best = other;
  };
  const auto is_suspect = [&] { return best.fit < kSuspectFit * usual_fit_; };
  if (guess.rival && (is_suspect() || !guess.measured)) consider(*guess.rival);
  if (guess.measured) return best;

  // With no wheels to say so, the robot may have surged or swerved beyond the reach of one match.
  const double stride = (checked(map_).planar() ? 4 : 2.5) * checked(map_).cell();
  for (const Pose2& nudge : {Pose2{{stride, 0}, 0}, Pose2{{-stride, 0}, 0}, Pose2{{}, 0.2},
                             Pose2{{}, -0.2}, Pose2{{2 * stride, 0}, 0}}) {
    if (is_suspect()) consider(guess.motion * UncertainPose{.mean = Pose3::from_planar(nudge)});
  }
  return best;
}

bool LidarOdometry::is_bent_by_slip(const Scan& scan, const MotionGuess& guess,
                                    const Registration& found) const {
  if (!guess.measured || scan.returns.times.empty() || found.fit < kLeastOdometryFit) return false;
  const Pose3 overruled = (T_map_robot_ * guess.motion.mean).inverse() * found.T_map_robot.mean;
  return norm(overruled.planar().position) > kLeastSlip + 0.1 * length_of(guess.motion.mean);
}

bool LidarOdometry::is_dragged(const Scan& scan, const MotionGuess& guess,
                               const Registration& found) const {
  constexpr double kLeastSurge = 0.05;
  if (!scan.returns.planar || std::isinf(strikes_.nearest()) || !guess.measured ||
      found.fit < kLeastOdometryFit)
    return false;
  const double ahead = (T_map_robot_.inverse() * found.T_map_robot.mean).position.x;
  const auto differs = [&](const UncertainPose& motion) {
    return std::abs(ahead - motion.mean.position.x) > kLeastSurge + 0.1 * length_of(motion.mean);
  };
  return differs(guess.motion) && differs(guess.rival.value_or(guess.motion));
}

// As the robot levels out from a ramp, the floor ahead is a wide wall that races away.
void LidarOdometry::undo_drag(Scan& scan, const MotionGuess& guess, Registration& found) {
  const Scan fewer = thinned(without_walls_across(scan.returns, strikes_.nearest()), scan.cell);
  if (!fewer.is_usable() || fewer.returns.points.size() == scan.returns.points.size()) return;
  const Registration second = match(fewer, guess);
  if (second.fit < kLeastOdometryFit || is_dragged(fewer, guess, second)) return;
  scan.samples = fewer.samples;
  found = second;
}

bool LidarOdometry::has_scene_gone(const Scan& scan) const {
  constexpr int kFewestGone = 10;
  const RangeImage image(scan.returns);
  const PointTransform to_now(since_last_samples_.inverse());
  int gone = 0;
  int kept = 0;
  for (const ScanSample& sample : last_samples_) {
    if (!sample.upright) continue;
    const Testimony said =
        image.testimony(to_now(sample.position), static_cast<float>(0.2 + scan.cell));
    gone += static_cast<int>(said == Testimony::absent);
    kept += static_cast<int>(said == Testimony::present);
  }
  return gone >= kFewestGone && 2 * gone > kept;
}

void LidarOdometry::extend_map(const Scan& scan, double fit) {
  if (fit < kLeastOdometryFit) {
    map_.emplace(scan.cell, scan.returns.planar);
    T_map_robot_ = {};
    unmatched_ = {};
    travelled_ = 0;
  } else {
    // A map that took in every scan of a robot at rest would creep, but one that took in none
    // would go stale as the scene changes.
    const Pose3 moved = T_map_keyframe_.inverse() * T_map_robot_;
    if (length_of(moved) < scan.cell && turn_of(moved) < kKeyframeTurn && fit > 0.5) return;
    if (travelled_ > kMapMemory / 2 * scan.cell) rebuild_map(scan.cell);
  }
  const PointTransform to_map(T_map_robot_);
  for (const Voxel& voxel : scan.voxels) {
    checked(map_).add(to_map(voxel.mean), static_cast<float>(travelled_));
  }
  T_map_keyframe_ = T_map_robot_;
}

void LidarOdometry::rebuild_map(double cell) {
  // A shift by whole voxels keeps each mean in a voxel of its own.
  const auto snapped = [cell](double value) { return -cell * std::round(value / cell); };
  const Vec3 at = T_map_robot_.position;
  const Pose3 T_new_old{.position = {snapped(at.x), snapped(at.y), snapped(at.z)}};
  const SurfaceMap& old = checked(map_);
  SurfaceMap fresh(cell, old.planar());
  for (const Voxel& voxel : old.grid().voxels()) {
    const auto stamp = static_cast<float>(voxel.stamp - travelled_);
    if (stamp < -kMapMemory * cell) continue;
    fresh.add(voxel.mean + to_point(T_new_old.position), stamp, voxel.hits);
  }
  map_ = std::move(fresh);
  T_map_robot_ = T_new_old * T_map_robot_;
  T_map_keyframe_ = T_new_old * T_map_keyframe_;
  travelled_ = 0;
}

}  // namespace retrace::lidar
