#include "retrace/navigation/driving/leg_follower.hpp"

namespace retrace::navigation {

LegFollower::LegFollower(const Robot& robot, double margin, const ControllerOptions& options)
    : vehicle_(make_vehicle(robot)),
      controller_(robot, margin, options),
      has_corridor_(options.mode == MpcMode::homotopy) {}

void LegFollower::observe(const Tick& tick, const Pose2& pose) {
  const double rate_before = yaw_rate();
  actuators_ = tick.actuators;
  if (t_ && tick.t - *t_ <= 2 * tick.period) {
    turn_gain_.observe((rate_before + yaw_rate()) / 2 * (tick.t - *t_),
                       wrap_angle(pose.yaw - pose_.yaw));
  }
  t_ = tick.t;
  period_ = tick.period;
  pose_ = pose;
}

Control LegFollower::follow(const LegOrder& order) {
  return controller_.step({.track = order.track,
                           .obstacles = order.obstacles,
                           .pose = pose_,
                           .s = order.s,
                           .actuators = actuators_,
                           .period = period_,
                           .cruising_speed = order.cruising_speed,
                           .route_end = order.route_end,
                           .obstacle_distance = order.obstacle_distance,
                           .turn_gain = turn_gain_.value(),
                           .keeps_to_plan = order.keeps_to_plan});
}

bool LegFollower::is_resting() const {
  constexpr double kRestingSpeed = 0.04;
  constexpr double kRestingTurnRate = 0.08;
  return std::abs(actuators_.speed) < kRestingSpeed && std::abs(yaw_rate()) < kRestingTurnRate;
}

double LegFollower::predicted_motion() const {
  const Pose2 moved = between(pose_, pose_of(controller_.solution().states.back()));
  return norm(moved.position) + std::abs(moved.yaw);
}

void LegFollower::describe(Guidance& guidance) const {
  if (!controller_.is_under_way()) return;
  for (const MpcState& state : controller_.solution().states) {
    guidance.prediction.push_back(pose_of(state));
  }
  if (!has_corridor_) return;
  for (const MpcStage& stage : controller_.problem().stages) {
    const auto& [point, normal] = stage.corridor;
    guidance.corridor_left.push_back(point + stage.most_offset * normal);
    guidance.corridor_right.push_back(point + stage.least_offset * normal);
  }
}

}  // namespace retrace::navigation
