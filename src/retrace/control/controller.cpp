#include "retrace/control/controller.hpp"

#include <algorithm>

#include "retrace/control/actuator_model.hpp"
#include "retrace/control/corridor.hpp"
#include "retrace/control/reference.hpp"

namespace retrace {
namespace {

constexpr MpcInput kInputWeights{0.4, 0.3};
/// The constraints hold at the stages; this covers what a corner can cut between two of them.
constexpr double kBetweenStages = 0.005;
/// A robot inside the margin must regain this much of it for each metre that it drives.
constexpr double kRegainedPerMetre = 0.03;
/// A warm start this far into a constraint may be on the wrong side of an obstacle.
constexpr double kStaleViolation = 0.1;
/// Constraints are chosen round a trajectory, and chosen again if the solution moves this far.
constexpr double kChoiceHolds = 0.1;

/// From the start of a slide until the controller answers it, s.
constexpr double kTimeToNotice = 0.3;

/// A very loose robot would crawl through every bend, so it is let stray somewhat further.
double heeded(double looseness) {
  constexpr double kFullyHeeded = 0.17;  // m/rad
  return std::min(looseness, std::sqrt(kFullyHeeded * looseness));
}

double worst_violation(const MpcProblem& problem, const std::vector<MpcState>& states) {
  double worst = 0;
  for (std::size_t k = 0; k < states.size(); ++k) {
    const Vec2 heading = unit_vector(states[k][2]);
    for (std::size_t i = 0; i < problem.stages[k].constraint_count(); ++i) {
      worst = std::max(worst, problem.constraint(problem.stages[k], i, states[k], heading).value);
    }
  }
  return worst;
}

/// Over the first half of the horizon: the second has later steps in which to settle.
double greatest_shift(const std::vector<MpcState>& a, const std::vector<MpcState>& b,
                      double radius) {
  double greatest = 0;
  for (std::size_t k = 0; k < a.size() / 2; ++k) {
    greatest = std::max(greatest, distance(pose_of(a[k]).position, pose_of(b[k]).position) +
                                      radius * std::abs(a[k][2] - b[k][2]));
  }
  return greatest;
}

}  // namespace

Controller::Controller(const Robot& robot, double margin, const ControllerOptions& options)
    : robot_(std::make_unique<Robot>(robot)),
      vehicle_(make_vehicle(robot)),
      margin_(margin),
      options_(options) {}

ControlRequest Controller::in_true_units(ControlRequest request) {
  response_ = request.response.value_or(stated_response(*robot_));
  if (!request.response) response_.turn_gain.value = request.turn_gain;
  braking_lag_ = std::max(response_.lag.value, robot_->reaction_time() - response_.delay.value);
  request.response = response_;
  request.actuators.speed *= response_.speed_gain.value;
  return request;
}

Command Controller::first_command(const ControlRequest& request) const {
  const auto command = [&](std::size_t i, double lag) {
    return std::clamp(
        problem_.initial[3 + i] + lead_time(lag, request.period) * solution_.inputs[0][i],
        problem_.bounds[i].least, problem_.bounds[i].most);
  };
  const double speed = command(0, response_.lag.value) / response_.speed_gain.value;
  return vehicle_->command_for(
      {.speed = std::clamp(speed, -robot_->limits.reverse_speed, robot_->limits.speed),
       .turn = command(1, response_.turn_lag.value)});
}

Control Controller::step(const ControlRequest& given) {
  const ControlRequest request = in_true_units(given);
  const bool is_sound = is_finite(request.pose) && std::isfinite(request.s) &&
                        std::isfinite(request.actuators.speed + request.actuators.turn);
  solution_ = {};
  Control control;
  if (is_sound) {
    const SpeedProfile profile(
        request.track,
        {.cruising_speed = request.cruising_speed,
         .from = request.s,
         .duration = options_.steps * options_.step,
         .route_end = request.route_end,
         .obstacle_distance = request.obstacle_distance,
         .obstacles = &request.obstacles,
         .pose = request.pose,
         .margin = margin_,
         .lag = response_.lag.value,
         .braking_lag = braking_lag_,
         .stray_per_curvature = heeded(request.slide.looseness) *
                                (response_.delay.value + response_.turn_lag.value + kTimeToNotice)},
        *robot_, *vehicle_, options_.scheduler);
    control.scheduled_speed = is_turn(request.track.motion()) ? 0 : profile.at(request.s);
    set_dynamics(request);
    if (options_.mode == MpcMode::homotopy) {
      solve_within_corridor(request, profile);
    } else {
      follow_plan(request, profile);
    }
  }

  if (solution_.status == MpcSolution::Status::not_finite) {
    control.command = halt(DriveState::stopped, "the controller met a number that is not finite");
  } else if (!solution_.is_usable()) {
    control.command = halt(DriveState::waiting, "no motion keeps the margin and the corridor");
  } else if (!is_safe(request)) {
    control.command = halt(DriveState::waiting, "the predicted motion comes too near an obstacle");
  } else {
    control.command = first_command(request);
    shift_guess(request.period);
    return control;
  }
  reset();
  return control;
}

void Controller::set_dynamics(const ControlRequest& request) {
  const Limits& limits = robot_->limits;
  const double reached = std::min(response_.speed_gain.value, 1.0);
  MpcProblem::Bounds speed{
      .least = -std::min(reached * limits.reverse_speed, request.cruising_speed),
      .most = std::min(reached * limits.speed, request.cruising_speed),
      .rate = limits.accel};
  if (request.track.motion() == Motion::forward) speed.least = 0;
  if (request.track.motion() == Motion::reverse) speed.most = 0;
  const double turn = vehicle_->most_turn();
  problem_ = {
      .vehicle = vehicle_.get(),
      .body = &robot_->footprint,
      .turn_gain = response_.turn_gain.value,
      .step = options_.step,
      .lead = std::max(
          lead_time(std::max(response_.lag.value, response_.turn_lag.value), request.period),
          options_.step),
      .bounds = {{speed, {.least = -turn, .most = turn, .rate = vehicle_->most_turn_change()}}},
      .input_weights = {options_.smoothness * kInputWeights[0],
                        options_.smoothness * kInputWeights[1]},
      .initial = {request.pose.position.x, request.pose.position.y, request.pose.yaw,
                  request.actuators.speed, request.actuators.turn}};
}

// The slide is that of the last step's turns. A solver that could choose it would learn to wriggle.
std::vector<MpcStage> Controller::stages_for(const ControlRequest& request,
                                             const SpeedProfile& profile, MpcMode mode) const {
  std::vector<MpcStage> stages = control::reference_stages(request, profile, options_, mode);
  if (is_turn(request.track.motion())) return stages;
  Actuators actuators = request.actuators;
  for (std::size_t k = 0; k < std::min(guess_.size(), stages.size()); ++k) {
    const Actuators mean{actuators.speed + options_.step / 2 * guess_[k][0],
                         actuators.turn + options_.step / 2 * guess_[k][1]};
    actuators = {2 * mean.speed - actuators.speed, 2 * mean.turn - actuators.turn};
    MpcStage& stage = stages[k];
    const double turn_rate = problem_.turn_gain * vehicle_->yaw_rate(mean).value;
    stage.sideways = request.slide.downhill * std::abs(turn_rate);
    stage.pivot = request.slide.pivot_at(mean.speed, turn_rate);
    stage.yaw -= request.slide.at(mean.speed, turn_rate) * mean.speed / (square(mean.speed) + 0.25);
  }
  return stages;
}

std::vector<MpcInput> Controller::follow_plan(const ControlRequest& request,
                                              const SpeedProfile& profile) {
  problem_.stages = stages_for(request, profile, MpcMode::direct);
  start_ = guess_;
  if (start_.empty()) {
    // At rest the model cannot see that turning moves it sideways, so the first guess drives.
    double speed = request.actuators.speed;
    for (const MpcStage& stage : problem_.stages) {
      start_.push_back({(stage.speed - speed) / options_.step, 0});
      speed = stage.speed;
    }
    start_[0][1] = -request.actuators.turn / options_.step;
  }
  solution_ = solve(problem_, start_);
  return solution_.inputs;
}

// Each stage takes the corridor where the robot is expected, and not where it is asked to be, so
// that slowing down is always allowed.
void Controller::constrain(const ControlRequest& request, const std::vector<MpcState>& near) {
  const Footprint& body = robot_->footprint;
  const double full_margin = margin_ + kBetweenStages;
  const double clearance = request.obstacles.clearance(body, request.pose, full_margin);
  const PathPoint here = request.track.at(request.s);
  MpcStage start;
  control::bound_by_corridor(here, body, request.obstacles, std::min(margin_, clearance), start);
  const double offset = start.corridor.offset_of(request.pose.position);
  const double outside = std::max({offset - start.most_offset, start.least_offset - offset, 0.0});

  double s = request.s;
  double driven = 0;
  Pose2 before = request.pose;
  for (std::size_t k = 0; k < near.size(); ++k) {
    const Pose2 pose = pose_of(near[k]);
    const double moved = distance(before.position, pose.position);
    s = request.track.project(pose, s - 0.1, s + 2 * moved + std::abs(pose.yaw - before.yaw) + 0.1);
    driven += moved;
    before = pose;

    MpcStage& stage = problem_.stages[k];
    const double margin = std::min(full_margin, clearance + kRegainedPerMetre * driven);
    stage.keep_out = control::bounding_obstacles(pose, body, request.obstacles, margin);
    control::bound_by_corridor(request.track.at(s), body, request.obstacles, margin, stage);
    // A robot that is outside the corridor may come back to it in its own time.
    stage.least_offset -= outside;
    stage.most_offset += outside;
  }
}

void Controller::solve_within_corridor(const ControlRequest& request, const SpeedProfile& profile) {
  std::vector<MpcState> near;
  const auto start_from = [&](std::vector<MpcInput> inputs) {
    start_ = std::move(inputs);
    near = roll_out(problem_, start_);
    constrain(request, near);
  };
  const std::vector<MpcStage> stages =
      stages_for(request, profile, request.keeps_to_plan ? MpcMode::direct : MpcMode::homotopy);
  problem_.stages = stages;
  if (!guess_.empty()) start_from(guess_);
  if (guess_.empty() || worst_violation(problem_, near) > kStaleViolation) {
    std::vector<MpcInput> along_plan = follow_plan(request, profile);
    if (!solution_.is_usable()) return;
    problem_.stages = stages;
    start_from(std::move(along_plan));
  }
  solution_ = solve(problem_, start_);
  if (solution_.states.empty()) return;
  if (greatest_shift(near, solution_.states, robot_->footprint.radius()) > kChoiceHolds) {
    start_from(solution_.inputs);
    solution_ = solve(problem_, start_);
  }
}

// The last check, against every obstacle and between the stages too, for as long as a stop takes.
bool Controller::is_safe(const ControlRequest& request) const {
  constexpr double kLookSpacing = 0.05;
  const Footprint& body = robot_->footprint;
  const double now = request.obstacles.clearance(body, request.pose, margin_ + 0.01);
  const double required = now > 0 ? std::min(now, margin_) / 2 : now;
  const double seconds = std::abs(request.actuators.speed) / robot_->limits.accel +
                         2 * braking_lag_ + 2 * options_.step;
  const auto stages =
      std::min(static_cast<std::size_t>(seconds / options_.step), solution_.states.size());
  Pose2 before = request.pose;
  for (std::size_t k = 0; k < stages; ++k) {
    const Pose2 pose = pose_of(solution_.states[k]);
    const double moved =
        distance(before.position, pose.position) + body.radius() * std::abs(pose.yaw - before.yaw);
    const int looks = static_cast<int>(moved / kLookSpacing) + 1;
    for (int look = 1; look <= looks; ++look) {
      const Pose2 between_stages = lerp(before, pose, static_cast<double>(look) / looks);
      if (request.obstacles.clearance(body, between_stages, required) < required) return false;
    }
    before = pose;
  }
  return true;
}

void Controller::shift_guess(double seconds) {
  const std::vector<MpcInput>& inputs = solution_.inputs;
  const double shift = seconds / options_.step;
  const auto whole = static_cast<std::size_t>(shift);
  const double share = shift - static_cast<double>(whole);
  const auto at = [&](std::size_t k, std::size_t i) {
    return k < inputs.size() ? inputs[k][i] : 0;
  };
  guess_.resize(inputs.size());
  for (std::size_t k = 0; k < inputs.size(); ++k) {
    for (std::size_t i = 0; i < 2; ++i) {
      guess_[k][i] = (1 - share) * at(k + whole, i) + share * at(k + whole + 1, i);
    }
  }
}

}  // namespace retrace
