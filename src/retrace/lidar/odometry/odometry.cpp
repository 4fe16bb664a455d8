#include "retrace/lidar/odometry/odometry.hpp"

#include <utility>

#include "retrace/core/checked.hpp"

namespace retrace::lidar {
namespace {

/// How far the robot goes before the map forgets a voxel, in voxels.
constexpr double kMapMemory = 80;
constexpr double kKeyframeTurn = 0.1;
/// What the matches of a robot at rest wander by, m.
constexpr double kRestNoise = 0.02;
constexpr int kPoorSweepsLeftOut = 3;
/// The voxel size follows the scene once it is out by this factor.
constexpr double kCellSlack = 1.5;

}  // namespace

LidarOdometry::LidarOdometry(Sensor sensor, Robot robot, const LidarOptions& options)
    : sensor_(sensor),
      robot_(std::move(robot)),
      options_(options),
      model_(robot_.T_robot_sensor, options.wheel_drift, sensor == Sensor::laser),
      gravity_(robot_.T_robot_sensor),
      wheel_errors_(options.wheel_drift),
      strikes_(robot_) {}

// The scans are followed at their own times, and the wheels carry each on to its observation's.
OdometryStep LidarOdometry::step(const Observation& observation, double t) {
  const SweepMoment moment = timing_.place(observation, t);
  MotionGuess guess = guess_for(moment, observation);
  std::optional<Scan> scan = scan_of(observation, moment, guess);
  OdometryStep result = follow(std::move(scan), guess);

  const Pose3 T_sweep_now = Pose3::from_planar(moment.T_sweep_now);
  const Pose3 T_last_sweep = std::exchange(T_sweep_now_, T_sweep_now).inverse();
  if (T_sweep_now != Pose3{} || T_last_sweep != Pose3{}) {
    result.motion = UncertainPose{T_last_sweep} * result.motion * UncertainPose{T_sweep_now};
    if (result.scan) restate(*result.scan, T_sweep_now.inverse());
  }
  gravity_.add(observation.accel, result.motion.mean, t - std::exchange(t_, t));
  result.up = gravity_.up();
  return result;
}

MotionGuess LidarOdometry::guess_for(const SweepMoment& moment, const Observation& observation) {
  constexpr double kGap = 1;
  MotionGuess guess =
      model_.predict(moment.motion, moment.motion.t, gravity_.acceleration(observation.accel));
  const double gap = observation.t - std::exchange(stamp_, observation.t).value_or(observation.t);
  doubt_ = {.turn = moment.turn_doubt, .bend = moment.bend_doubt, .has_gap = gap > kGap};
  guess.motion.covariance.back() += square(doubt_.turn / 2);
  guess.is_at_rest &= doubt_.turn == 0;
  if (moment.beams.sweep == 0) return guess;
  if (moment.velocity && !observation.gyro) guess.velocity = *moment.velocity;
  guess.velocity = moment.bending * guess.velocity;
  guess.last_velocity = (moment.bending * Twist{guess.last_velocity}).linear;
  guess.angular_velocity_sigma =
      std::hypot(moment.bending * guess.angular_velocity_sigma, doubt_.bend / moment.beams.sweep,
                 moment.bending * doubt_.turn / moment.beams.sweep);
  return guess;
}

std::optional<Scan> LidarOdometry::scan_of(const Observation& observation,
                                           const SweepMoment& moment, MotionGuess& guess) {
  constexpr double kGyroError = 0.03;
  std::optional<Returns> returns = returns_of(observation, sensor_, robot_, options_, moment.beams);
  if (!returns) return std::nullopt;
  if (returns->planar) {
    add_lasers_beside(*returns, observation, robot_, options_);
    std::ranges::transform(returns->beside, returns->beside.begin(),
                           PointTransform(Pose3::from_planar(moment.T_sweep_now)));
  }
  // The gyro's samples are of no use for a sweep that was not made at the times it states.
  if (moment.beams.sweep == 0 && moment.T_sweep_now == Pose2{}) {
    if (const auto rate = remove_jolts(*returns, observation.gyro_samples, robot_.T_robot_sensor)) {
      guess.velocity.angular = *rate;
      guess.angular_velocity_sigma = kGyroError;
    }
  }
  const double cell = fitting_cell(*returns);
  // A scene that has shrunk at once is more often something in front of the sensor.
  if (map_ && (cell > kCellSlack * map_->cell() ||
               (cell * kCellSlack < map_->cell() && travelled_ > kMapMemory / 4 * map_->cell()))) {
    rebuild_map(cell);
  }
  return thinned(std::move(*returns), map_ ? map_->cell() : cell);
}

OdometryStep LidarOdometry::follow(std::optional<Scan> scan, MotionGuess guess) {
  OdometryStep result{.motion = guess.motion, .scan = std::move(scan)};
  const bool usable = result.scan && result.scan->is_usable();
  Registration found{.velocity = guess.velocity};
  if (usable && map_) found = match(*result.scan, guess);
  if (usable && is_dragged(*result.scan, guess, found)) undo_drag(*result.scan, guess, found);
  if (usable && is_bent_by_slip(*result.scan, guess, found)) {
    guess.velocity.linear = guess.last_velocity;
    guess.motion = guess.rival.value_or(guess.motion);
    found = match(*result.scan, guess);
  }
  if (usable && is_pulled_aside(*result.scan, guess, found))
    found = attempt(*result.scan, guess, kMostDistrust * kMostDistrust);
  result.matched = found.fit >= kLeastOdometryFit;
  const bool is_suspect = found.fit < kSuspectFit * usual_fit_;
  const bool was_steady = usual_fit_ > kSuspectFit && doubt_.turn < kShakyTurn;
  const bool fits_worse = found.fit < (guess.is_at_rest ? kPlainFit : kSuspectFit) * usual_fit_;
  if (result.matched) {
    result.motion = {T_map_robot_.inverse() * found.T_map_robot.mean, found.T_map_robot.covariance};
    result.weak_directions = found.weak_directions;
    usual_fit_ += 0.3 * (found.fit - usual_fit_);
    // The map stays put, so a robot that is pushed is still found to have moved.
    const Pose3& moved = result.motion.mean;
    if (guess.is_at_rest && length_of(moved) + 2 * turn_of(moved) < kRestNoise)
      result.motion.mean = {};
  }
  judge_errors(result, guess, found);
  unmatched_ = result.matched ? UncertainPose{} : unmatched_ * result.motion;
  T_map_robot_ = T_map_robot_ * result.motion.mean;
  travelled_ += length_of(result.motion.mean);
  model_.confirm(result.motion.mean);

  since_sweep_ = since_sweep_ * result.motion.mean;
  if (result.scan) {
    const Pose2 stride = std::exchange(since_sweep_, {}).planar();
    const bool is_seen = result.matched && result.weak_directions == 0 && !is_suspect;
    timing_.learn(is_seen ? std::optional(stride) : std::nullopt, found.velocity.angular.z,
                  found.spin_gain);
    deskew(*result.scan, result.matched ? found.velocity : guess.velocity);
  }
  T_start_robot_ = T_start_robot_ * result.motion.mean.planar();
  if (result.scan && strikes_.remove(result.scan->returns, T_start_robot_)) {
    result.scan = thinned(std::move(result.scan->returns), result.scan->cell);
  }
  scene_.advance(result.motion.mean);
  if (!usable) return result;
  result.is_new_scene = fits_worse && scene_.has_changed(*result.scan, was_steady);
  // A sweep that was mostly lost, or that its turn has bent out of shape, would leave a ghost.
  const bool is_poor = 2 * result.scan->samples.size() < scene_.samples() ||
                       (is_suspect && doubt_.turn > kShakyTurn);
  scene_.keep(*result.scan);
  result.is_unfit_to_map = is_poor && map_ && ++poor_sweeps_ <= kPoorSweepsLeftOut;
  if (result.is_unfit_to_map) return result;
  poor_sweeps_ = 0;
  extend_map(*result.scan, found.fit);
  return result;
}

void LidarOdometry::judge_errors(OdometryStep& step, const MotionGuess& guess,
                                 const Registration& found) {
  // The error of the wheels' scale, unlike their noise, grows with every metre alike.
  constexpr double kScaleError = 0.015;
  const Pose2 rolled = guess.motion.mean.planar();
  if (step.matched && step.weak_directions == 0) {
    slid_ = 0;
    step.likely_error = found.likely_error;
    if (guess.measured) wheel_errors_.add(rolled, step.motion.mean.planar());
    return;
  }
  step.likely_error = guess.measured ? wheel_errors_.of(rolled) : step.motion.covariance;
  const double before = std::exchange(slid_, slid_ + norm(rolled.position));
  const double growth = square(kScaleError) * (square(slid_) - square(before));
  step.motion.covariance.front() += growth;
  if (step.matched) step.likely_error.front() += growth;
}

Scan LidarOdometry::thinned(Returns returns, double cell) const {
  Scan scan = thin(std::move(returns), cell);
  if (!scan.returns.planar || std::isinf(strikes_.nearest())) return scan;
  Scan fewer = thin(without_long_far_runs(scan.returns, strikes_.nearest()), cell);
  if (fewer.is_usable()) scan.samples = std::move(fewer.samples);
  return scan;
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
