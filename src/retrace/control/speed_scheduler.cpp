#include "retrace/control/speed_scheduler.hpp"

#include <algorithm>

namespace retrace {
namespace {

constexpr double kNearEnd = 2;
constexpr double kProfileSpacing = 0.2;
/// Curvature is averaged over this much on each side, which smooths the knots of a plan.
constexpr double kCurvatureReach = 0.4;
/// The share of each limit that a profile uses. The rest is for correcting errors.
constexpr double kUsableShare = 0.7;

/// A robot that slides takes a bend so slowly that it strays this far, m, but at no less than that
/// share of its cruising speed.
constexpr double kToleratedStray = 0.04;
constexpr double kLeastShareOnSlides = 0.6;

double planar_curvature(const Track& track, double s) {
  const double turned =
      track.at(s + kCurvatureReach).pose.yaw - track.at(s - kCurvatureReach).pose.yaw;
  return turned / (2 * kCurvatureReach);
}

/// A stop is a zero command, which also ends the turn: the robot then brakes straight ahead, and
/// not along its plan. This is the speed, up to `most`, from which that is safe.
double speed_with_room_to_stop(const Pose2& pose, double direction, double most, const Robot& robot,
                               const ObstacleField& obstacles, double margin, double lag) {
  constexpr double kCreepingSpeed = 0.15;
  constexpr double kLeastAdvance = 0.04;
  const double braking = 0.85 * robot.limits.accel;
  const double delay = lag + 0.15;
  const double needed = most * delay + square(most) / (2 * braking);
  const Vec2 heading = pose.heading();
  double gap = margin / 2;
  for (double run = 0; run < needed;) {
    const double clearance = obstacles.clearance(
        robot.footprint, pose.position + (direction * run) * heading, heading, gap + 0.4);
    if (run == 0) gap = std::min(gap, clearance / 2);
    if (clearance < gap) {
      const double speed = std::sqrt(square(braking * delay) + 2 * braking * run) - braking * delay;
      return std::min(std::max(speed, kCreepingSpeed), most);
    }
    run += std::max(clearance - gap, kLeastAdvance);
  }
  return most;
}

}  // namespace

double scheduled_speed(double cruising_speed, const SpeedCriteria& criteria,
                       const SchedulerOptions& options) {
  if (!options.enabled) return cruising_speed;
  const double caution = std::max({
      options.planar_curvature * square(criteria.planar_curvature),
      options.profile_curvature * square(criteria.profile_curvature),
      criteria.distance_to_end < kNearEnd ? options.end_of_route : 0,
      options.lateral_offset * square(criteria.lateral_offset),
      options.obstacle / square(std::max(criteria.obstacle_distance, 1e-3)),
  });
  return std::max(cruising_speed / (1 + caution), std::min(options.least_speed, cruising_speed));
}

SpeedProfile::SpeedProfile(const Track& track, const Request& request, const Robot& robot,
                           const Vehicle& vehicle, const SchedulerOptions& options)
    : from_(request.from), end_(track.length()) {
  const bool turns = is_turn(track.motion());
  accel_ = kUsableShare * (turns ? robot.limits.turn_accel : robot.limits.accel);
  settling_speed_ = accel_ * (request.lag.value_or(robot.lag) + 0.1);
  if (turns) {
    speeds_.assign(2, kUsableShare * robot.limits.turn_rate);
    return;
  }

  const double limit =
      track.motion() == Motion::forward ? robot.limits.speed : robot.limits.reverse_speed;
  const double cruise = std::min(request.cruising_speed, limit);
  const double reach =
      std::min(cruise * request.duration + square(cruise) / (2 * accel_), end_ - from_);
  speeds_.resize(static_cast<std::size_t>(std::max(reach, 0.0) / kProfileSpacing) + 2);
  for (std::size_t i = speeds_.size(); i-- > 0;) {
    const double s = from_ + static_cast<double>(i) * kProfileSpacing;
    const PathPoint point = track.at(s);
    const SpeedCriteria criteria{.planar_curvature = planar_curvature(track, s),
                                 .profile_curvature = point.profile_curvature,
                                 .distance_to_end = request.route_end - point.p,
                                 .lateral_offset = point.q,
                                 .obstacle_distance = request.obstacle_distance};
    double speed = scheduled_speed(cruise, criteria, options);
    if (options.enabled) {
      speed = std::min(speed, kUsableShare * vehicle.top_speed_on(criteria.planar_curvature));
      const double stray = request.stray_per_curvature * std::abs(criteria.planar_curvature);
      if (stray * speed > kToleratedStray)
        speed = std::min(speed, std::max(kToleratedStray / stray, kLeastShareOnSlides * cruise));
    }
    if (request.obstacles != nullptr) {
      // For its next moments the robot is where it is, rather than where the plan has it.
      const bool is_imminent = i <= 1;
      const Pose2 pose =
          is_imminent ? request.pose * between(track.at(from_).pose, point.pose) : point.pose;
      speed = speed_with_room_to_stop(pose, sign_of(track.motion()), speed, robot,
                                      *request.obstacles, request.margin,
                                      request.braking_lag.value_or(robot.reaction_time()));
    }
    if (i + 1 < speeds_.size()) {
      speed = std::min(speed, std::sqrt(square(speeds_[i + 1]) + 2 * accel_ * kProfileSpacing));
    }
    speeds_[i] = speed;
  }
}

double SpeedProfile::at(double s) const {
  const double index =
      std::clamp((s - from_) / kProfileSpacing, 0.0, static_cast<double>(speeds_.size() - 1));
  const std::size_t before = std::min(static_cast<std::size_t>(index), speeds_.size() - 2);
  const double share = index - static_cast<double>(before);
  const double scheduled = speeds_[before] + share * (speeds_[before + 1] - speeds_[before]);
  // A lagging drive cannot brake hard to the very end, so the curve eases into rest.
  const double braking =
      std::sqrt(2 * accel_ * std::max(end_ - s, 0.0) + square(settling_speed_)) - settling_speed_;
  return std::min(scheduled, braking);
}

}  // namespace retrace
