// How odometry matches one scan: the guesses that it tries, and the matches that it distrusts.

#include "retrace/core/checked.hpp"
#include "retrace/lidar/odometry/odometry.hpp"

namespace retrace::lidar {
namespace {

/// The most by which a turn rate changes from one sweep to the next, rad/s.
constexpr double kSharpestSwerve = 1.5;
/// Another guess must fit this much better, as ties belong to the likelier one.
constexpr double kClearlyBetter = 0.05;
/// Wheels have slipped where the lidar corrects them by this much beyond their usual error, m.
constexpr double kLeastSlip = 0.02;

}  // namespace

Registration LidarOdometry::attempt(const Scan& scan, const MotionGuess& guess, double distrust) {
  return register_scan(
      scan.samples, checked(map_),
      {.T_map_robot = UncertainPose{T_map_robot_, unmatched_.covariance} * guess.motion,
       .velocity = guess.velocity,
       .angular_velocity_sigma = scan.returns.times.empty() ? 0 : guess.angular_velocity_sigma,
       .distrust = guess.measured
                       ? std::min(1 + square(doubt_.turn / kShakyTurn), kMostDistrust) * distrust
                       : 1});
}

// A turn that was timed wrongly leaves the sweep turned and bent beyond the reach of one match.
void LidarOdometry::try_other_timings(const Scan& scan, const MotionGuess& guess,
                                      Registration& best) {
  constexpr double kTurnStep = 0.07;
  constexpr double kBendStep = 0.12;
  constexpr int kMostSteps = 24;
  const auto is_found = [&] { return best.fit >= kPlainFit * usual_fit_; };
  const auto steps = [&](double reach, double step) {
    return std::min(static_cast<int>(std::lround(reach / step)), kMostSteps);
  };
  const auto [first, last] = scan.returns.times.empty() ? std::ranges::minmax_result{0.0F, 0.0F}
                                                        : std::ranges::minmax(scan.returns.times);
  const double span = last - first;
  // The wheels know nothing of a turn that begins or ends during the sweep.
  const bool is_suspect = best.fit < kSuspectFit * usual_fit_;
  const double unforeseen = is_suspect ? kSharpestSwerve * span : 0;
  const int bends =
      span > 0 ? std::min(steps(2 * doubt_.bend + unforeseen, kBendStep), kMostSteps / 6) : 0;
  const double turn_doubt = std::hypot(doubt_.turn, 2 * unmatched_.yaw_sigma());
  const int turns = steps(doubt_.has_gap && is_suspect ? kPi : 2.5 * turn_doubt, kTurnStep);
  // Timing does not move a robot that turns on the spot, and a match that does has gone astray.
  const Pose3 T_guess_map = (T_map_robot_ * guess.motion.mean).inverse();
  const double reach = doubt_.has_gap || !guess.measured ? 10 : 0.3 + length_of(guess.motion.mean);
  const auto worth = [&](const Registration& found) {
    return found.fit - square(length_of(T_guess_map * found.T_map_robot.mean) / reach);
  };

  const auto signed_step = [](int i) { return i % 2 == 0 ? i / 2 : -(i + 1) / 2; };
  for (int turn = 0; turn <= 2 * turns && !is_found(); ++turn) {
    for (int bend = turn == 0 ? 1 : 0; bend <= 2 * bends; ++bend) {
      MotionGuess other = guess;
      other.motion.mean =
          guess.motion.mean * Pose3::from_planar({{}, kTurnStep * signed_step(turn)});
      if (bend > 0) other.velocity.angular.z += kBendStep * signed_step(bend) / span;
      if (doubt_.has_gap) other.motion.covariance[0] = other.motion.covariance[7] = square(0.3);
      const Registration found = attempt(scan, other);
      if (worth(found) > worth(best) + kClearlyBetter / 2) best = found;
    }
  }
}

Registration LidarOdometry::match(const Scan& scan, const MotionGuess& guess) {
  Registration best = attempt(scan, guess);
  const auto consider = [&](const UncertainPose& motion) {
    MotionGuess second = guess;
    second.motion = motion;
    const Registration other = attempt(scan, second);
    if (other.fit > best.fit + kClearlyBetter) best = other;
  };
  const auto is_suspect = [&] { return best.fit < kSuspectFit * usual_fit_; };
  if (guess.rival && (is_suspect() || !guess.measured)) consider(*guess.rival);
  if (scan.returns.planar) try_other_timings(scan, guess, best);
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

// On uneven ground most of a sparse scan may be of the ground itself, and sweep past.
bool LidarOdometry::is_pulled_aside(const Scan& scan, const MotionGuess& guess,
                                    const Registration& found) {
  constexpr double kPatchyFit = 0.85;
  constexpr double kLeastLeap = 0.02;
  constexpr double kWorthALeap = 0.25;
  if (!scan.returns.planar || !guess.measured || !map_ || found.fit > kPatchyFit ||
      found.fit < kLeastOdometryFit || doubt_.has_gap || doubt_.turn > kShakyTurn)
    return false;
  const Pose3 expected = T_map_robot_ * guess.motion.mean;
  const Pose2 leap = (expected.inverse() * found.T_map_robot.mean).planar();
  const double slip = 0.3 * turn_of(guess.motion.mean) + 0.1 * length_of(guess.motion.mean);
  return norm(leap.position) > kLeastLeap + slip + 3 * unmatched_.position_sigma() &&
         found.fit < fit_of(scan.samples, *map_, expected) + kWorthALeap;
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

}  // namespace retrace::lidar
