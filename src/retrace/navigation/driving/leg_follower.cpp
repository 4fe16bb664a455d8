#include "retrace/navigation/driving/leg_follower.hpp"

#include <algorithm>

namespace retrace::navigation {

namespace {

/// Until the robot's timing is known, it keeps to this speed or half its cruising speed, m/s.
constexpr double kCautiousSpeed = 0.7;

}  // namespace

LegFollower::LegFollower(const Robot& robot, double margin, const ControllerOptions& options)
    : limits_(robot.limits),
      vehicle_(make_vehicle(robot)),
      controller_(robot, margin, options),
      has_corridor_(options.mode == MpcMode::homotopy),
      is_car_(robot.is_car()),
      slip_({{{.prior = {0, 0.02}, .wander = 0.005, .least = -0.15, .most = 0.15},
              {.prior = {0, 0.1}, .wander = 0.04, .least = -0.5, .most = 0.5},
              {.prior = {0, 0.1}, .wander = 0.02, .least = -0.5, .most = 0.5},
              {.prior = {0, 0.1}, .wander = 0.01, .least = 0, .most = 0.6}}},
            0.006) {}

void LegFollower::observe(const Tick& tick, const Pose2& pose) {
  felt_ = {};
  if (has_observed_ && tick.t > tick_.t && tick.t - tick_.t <= 2 * tick.period)
    feel_ground(tick, pose);
  has_observed_ = true;
  tick_ = tick;
  pose_ = pose;
}

void LegFollower::feel_ground(const Tick& tick, const Pose2& pose) {
  constexpr double kRealSpeed = 0.1;
  const Pose2 moved = between(pose_, pose);
  const auto [ahead, aside] = unrotate(moved.position, unit_vector(moved.yaw / 2));
  // A turn on the spot slides in its own way, and a pose that has jumped says nothing.
  const bool is_driving =
      std::abs(ahead) > kRealSpeed * tick.period && std::abs(moved.yaw) < 2 * std::abs(ahead);
  if (!is_driving || std::abs(aside) > 0.02 + std::abs(ahead) / 2 || !tick.response.is_settled())
    return;
  const double elapsed = tick.t - tick_.t;
  const double turned = is_car_ ? 0 : moved.yaw;
  const double before = is_car_ ? 0 : underfoot_.curvature * ahead;
  const double pace = std::abs(ahead) / square(elapsed);
  const std::array causes{ahead, std::abs(turned) - std::abs(before), before - turned,
                          pace * (before * std::abs(before) - turned * std::abs(turned))};
  const double slid = elapsed * (slide().at(ahead / elapsed, turned / elapsed) -
                                 slide().at(ahead / elapsed, before / elapsed));
  slip_.observe(causes, aside - underfoot_.drift.slip * ahead,
                0.004 * std::sqrt(std::abs(ahead)) + 0.04 * std::abs(turned), std::abs(ahead));
  looseness_.observe(std::abs(ahead), turned, aside - slip_.factor(0).value * ahead);
  felt_ = {.distance = std::abs(ahead),
           .drift = {.slip = (aside - slid) / ahead,
                     .veer = (moved.yaw - tick.expected_turn) / ahead - tick.response.veer.value}};
}

Control LegFollower::follow(const LegOrder& order) {
  const Track& track = order.track;
  const auto drift_at = [&](double p) {
    auto [drift, curvature] = order.ground(p);
    // The controller adds the slide of its own turns, in place of that of the earlier drive's.
    const double speed = tick_.actuators.speed;
    drift.slip = (drift.slip - slide().downhill * std::abs(curvature) * sign_of(track.motion()) +
                  slide().pivot_at(speed, speed * curvature) * curvature);
    drift.slip += slip_.factor(0).value;
    return drift;
  };
  const double p = track.at(order.s).p;
  underfoot_ = order.ground(p + std::abs(tick_.actuators.speed) * tick_.period / 2);

  // The commands on their way will drive the robot over that ground too.
  Pose2 ahead = tick_.outlook.T_now_then;
  const double run = ahead.position.x;
  const GroundDrift meanwhile =
      is_turn(track.motion()) ? GroundDrift{} : drift_at(p + std::abs(run) / 2);
  ahead = {rotate(ahead.position, unit_vector(meanwhile.slip + meanwhile.veer * run / 2)),
           ahead.yaw + meanwhile.veer * run};
  if (const double delay = tick_.response.delay.value; delay > 0 && !is_turn(track.motion())) {
    ahead.position.y += delay * slide().at(run / delay, tick_.outlook.T_now_then.yaw / delay);
  }
  const Pose2 pose = pose_ * ahead;
  const double reach = 0.1 + 2 * (norm(ahead.position) + std::abs(ahead.yaw));
  const double s = track.project(pose, order.s - reach, order.s + reach);

  const double allowed = tick_.response.is_settled()
                             ? order.cruising_speed
                             : std::max(kCautiousSpeed, order.cruising_speed / 2);
  const double in_sight =
      track.motion() == Motion::reverse ? tick_.reverse_limit : tick_.forward_limit;
  Control control =
      controller_.step({.track = track,
                        .obstacles = order.obstacles,
                        .pose = pose,
                        .s = s,
                        .actuators = tick_.outlook.actuators,
                        .period = tick_.period,
                        .cruising_speed = std::min({order.cruising_speed, allowed, in_sight}),
                        .route_end = order.route_end,
                        .obstacle_distance = order.obstacle_distance,
                        .keeps_to_plan = order.keeps_to_plan || looseness() > kRealLooseness,
                        .response = tick_.response,
                        .drift = drift_at,
                        .slide = slide()});
  if (control.command.state == DriveState::driving) {
    control.command = past_dead_band(control.command, track.motion(), track.length() - s);
  }
  return control;
}

/// The MPC eases into rest, through speeds that the wheels ignore. So the robot creeps at the least
/// that they obey, for as long as the MPC means to go further than it then runs on.
Command LegFollower::past_dead_band(Command command, Motion motion, double left) const {
  const DriveResponse& response = tick_.response;
  const bool turns = is_turn(motion);
  const double band = (turns ? response.dead_turn : response.dead_band).value;
  const double lag = (turns ? response.turn_lag : response.lag).value;
  const double limit = turns                       ? limits_.turn_rate
                       : motion == Motion::forward ? limits_.speed
                                                   : limits_.reverse_speed;
  const double creep = std::min(1.25 * band + (turns ? 0.02 : 0.008), limit);
  const Actuators now = tick_.outlook.actuators;
  const double pace = sign_of(motion) * (turns ? now.turn : now.speed);
  Actuators target = vehicle_->target_of(command);
  double& asked = turns ? target.turn : target.speed;
  if (band == 0 || sign_of(motion) * asked >= creep || pace > 1.3 * creep) return command;

  const std::vector<MpcState>& states = controller_.solution().states;
  const Pose2 meant =
      between(pose_of(controller_.problem().initial), pose_of(states[states.size() / 2]));
  const double to_go = std::min(left, sign_of(motion) * (turns ? meant.yaw : meant.position.x));
  const double runs_on = creep * tick_.period / 2 + std::max(pace - band, 0.0) * lag;
  if (to_go > runs_on + (pace < band ? (turns ? 0.015 : 0.004) : 0)) {
    // From rest, a command just above the band would take long to get the wheels over it.
    const double rise =
        std::clamp(lead_time(lag, tick_.period) / tick_.period * (creep - pace), 0.0, 2 * creep);
    asked = sign_of(motion) * std::min(std::max(creep, pace + rise), limit);
  } else if (left < 2 * runs_on + 0.02) {
    asked = 0;
  }
  return vehicle_->command_for(target);
}

bool LegFollower::is_resting() const {
  constexpr double kRestingSpeed = 0.04;
  constexpr double kRestingTurnRate = 0.08;
  const auto rests = [&](Actuators actuators) {
    return std::abs(actuators.speed) < kRestingSpeed &&
           std::abs(vehicle_->yaw_rate(actuators).value) < kRestingTurnRate;
  };
  return rests(tick_.actuators) && rests(tick_.outlook.actuators);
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
