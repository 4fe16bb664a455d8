#include "retrace/reactive/strokes.hpp"

#include <algorithm>

namespace retrace::reactive {
namespace {

/// A controller needs some of a car's steering in reserve.
constexpr double kSteeringShare = 0.88;
constexpr double kSpotTurn = kPi / 16;
constexpr double kTightestDrivenTurn = 0.45;  // rad in one stroke

}  // namespace

Motion Stroke::motion() const {
  if (length == 0) return turn > 0 ? Motion::turn_left : Motion::turn_right;
  return length > 0 ? Motion::forward : Motion::reverse;
}

Pose2 Stroke::from(const Pose2& start, double share) const {
  return {start * arc(share * length, share * turn).position, start.yaw + share * turn};
}

Strokes::Strokes(const Robot& robot, double cruising_speed) {
  const Limits& limits = robot.limits;
  const double width = robot.footprint.high().y - robot.footprint.low().y;
  length_ = std::max({0.4 * width, 0.15, 0.25 * robot.least_turn_radius()});
  most_curvature_ =
      robot.is_car() ? kSteeringShare / robot.least_turn_radius() : kTightestDrivenTurn / length_;
  easy_radius_ = robot.is_car() ? 1 / most_curvature_
                                : std::max(cruising_speed / limits.turn_rate, 3 * length_);
  reversing_cost_ = std::clamp(cruising_speed / std::max(limits.reverse_speed, 1e-3), 2.5, 5.0);
  if (!robot.is_car()) reversing_cost_ *= 2;
  stopping_cost_ = std::max(square(cruising_speed) / limits.accel, 3 * length_);

  const double turn = most_curvature_ * length_;
  all_.push_back({.length = length_});
  if (limits.reverse_speed > 0) all_.push_back({.length = -length_});
  for (const double side : {1.0, -1.0}) {
    for (const double share : {0.12, 0.3, 0.6, 1.0}) {
      all_.push_back({.length = length_, .turn = side * share * turn});
    }
    if (!robot.is_car()) all_.push_back({.turn = side * kSpotTurn});
    if (limits.reverse_speed <= 0) continue;
    all_.push_back({.length = -length_, .turn = side * turn / 2});
    if (robot.is_car()) all_.push_back({.length = -length_, .turn = side * turn});
  }
}

double Strokes::travel_cost(const Stroke& stroke) const {
  if (stroke.length == 0) return easy_radius_ * std::abs(stroke.turn);
  return stroke.length > 0 ? stroke.length : -reversing_cost_ * stroke.length;
}

double Strokes::handling_cost(const Stroke& before, const Stroke& stroke) const {
  const double bend = easy_radius_ * stroke.curvature();
  const double change =
      before.motion() == stroke.motion()
          ? 0.1 * easy_radius_ * std::abs(bend - easy_radius_ * before.curvature())
          : stopping_cost_;
  return 0.5 * std::abs(stroke.length) * square(bend) + change;
}

void extend(Path& path, const Stroke& stroke) {
  constexpr double kPathSpacing = 0.05;
  const PathPoint start = path.back();
  const double extent = stroke.length == 0 ? std::abs(stroke.turn) : std::abs(stroke.length);
  const int steps = static_cast<int>(extent / kPathSpacing) + 1;
  for (int i = 1; i <= steps; ++i) {
    const double share = static_cast<double>(i) / steps;
    const Pose2 pose = stroke.from(start.pose, share);
    path.push_back({.pose = pose,
                    .p = start.p + share * extent,
                    .route_yaw = pose.yaw,
                    .corridor = start.corridor,
                    .motion = stroke.motion()});
  }
}

}  // namespace retrace::reactive
