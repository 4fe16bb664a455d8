#include "retrace/navigation/driving/route_driver.hpp"

#include <fmt/core.h>

#include <utility>

#include "retrace/control/controller.hpp"
#include "retrace/control/turn_gain.hpp"
#include "retrace/core/settings.hpp"
#include "retrace/navigation/driving/retreat.hpp"
#include "retrace/navigation/driving/surroundings.hpp"
#include "retrace/planning/planner.hpp"
#include "retrace/planning/right_of_way.hpp"
#include "retrace/route/speed_limits.hpp"

namespace retrace::navigation {
namespace {

/// A leg is over within the first of its end, in metres or radians, or stalled within the second.
constexpr double kAtLegEnd = 0.015;
constexpr double kStalledAtLegEnd = 0.12;
constexpr double kRestingSpeed = 0.04;
constexpr double kRestingTurnRate = 0.08;
/// Progress stops this short of a leg's end until the robot has come to rest there.
constexpr double kShortOfEnd = 1e-3;
constexpr double kRealProgress = 0.05;
constexpr double kRealWait = 1.5;
/// A robot that has hesitated for the first keeps to its plan for the second.
constexpr double kHesitation = 1.2;
constexpr double kPastWedge = 1.5;
/// Obstacles matter somewhat beyond the planner's window, whose end moves in steps.
constexpr double kBeyondWindow = 6;

double cruising_speed_of(const Robot& robot, const NavigationOptions& options) {
  return options.speed > 0 ? std::min(options.speed, robot.limits.speed) : robot.limits.speed;
}

/// The plan must reach past the controller's horizon, and past the place where it could stop.
NavigationOptions with_enough_horizon(NavigationOptions options, const Robot& robot) {
  const double speed = cruising_speed_of(robot, options);
  const double needed = speed * options.controller.steps * options.controller.step +
                        square(speed) / robot.limits.accel + 3 * robot.least_turn_radius();
  options.planner.horizon = std::max(options.planner.horizon, needed);
  return options;
}

/// Hugging the route, a car would turn out at the last moment, and the least error would wedge it.
bool needs_wide_swerve(const Robot& robot, const Track& track, double s) {
  if (!robot.is_car()) return false;
  const double radius = robot.least_turn_radius();
  const double q = track.at(s).q;
  for (int step = 1; step <= 4; ++step) {
    const double ahead = track.at(s + step * (radius + robot.footprint.radius()) / 2).q;
    if (std::abs(ahead) > std::abs(q) && std::abs(ahead - q) > 0.6 * radius) return true;
  }
  return false;
}

std::shared_ptr<const std::vector<Vec2>> outline_of(const Route& route) {
  constexpr std::size_t kStride = 4;
  auto line = std::make_shared<std::vector<Vec2>>();
  for (std::size_t i = 0; i + 1 < route.points().size(); i += kStride) {
    line->push_back(route.points()[i].pose.position);
  }
  line->push_back(route.points().back().pose.position);
  return line;
}

}  // namespace

class RouteDriver::Implementation {
 public:
  Implementation(const std::vector<Waypoint>& route, const Robot& robot,
                 const NavigationOptions& options)
      : robot_(validated(robot)),
        options_(with_enough_horizon(validated(options), robot)),
        route_(route, options.corridor),
        line_(outline_of(route_)),
        speed_limits_(route, route_),
        vehicle_(make_vehicle(robot)),
        surroundings_(robot.footprint, options.margin, options_.planner.horizon + kBeyondWindow),
        planner_(robot, options.margin, options_.planner, options.seed),
        right_of_way_(robot, options.margin, cruising_speed_of(robot, options)),
        controller_(robot, options.margin, options.controller),
        retreat_(robot, options.margin, options.recovery.attempts) {
    route_.require_drivable_by(robot);
  }

  const Route& route() const { return route_; }
  double progress() const { return progress_; }
  double horizon() const { return options_.planner.horizon; }

  void resume_at(std::size_t waypoint) { resume_near_ = route_.p_of_waypoint(waypoint); }

  void reroute(const std::vector<Waypoint>& waypoints, std::size_t near_waypoint) {
    Route route(waypoints, options_.corridor);
    route.require_drivable_by(robot_);
    const double near = route.p_of_waypoint(near_waypoint);
    speed_limits_ = route::SpeedLimits(waypoints, route);
    route_ = std::move(route);
    line_ = outline_of(route_);
    resume_near_ = near;
    arrival_.reset();
  }

  Command step(const Tick& tick, const Pose2& pose, const std::optional<Sighting>& sighting,
               Guidance& guidance) {
    learn_turn_gain(tick, pose);
    tick_ = tick;
    pose_ = pose;
    if (!has_started_ || resume_near_) take_place_on_route();
    if (tick.was_held) note_progress();
    advance();
    if (sighting) surroundings_.observe(*sighting, pose, tick.t);
    movers_ = surroundings_.movers(tick.t);
    surroundings_.arrange(pose, route_, progress_, right_of_way_.lanes(pose, movers_));
    Command command = arrival_ ? *arrival_ : retreat_.is_under_way() ? back_up() : drive_on();
    is_waiting_ = command.state == DriveState::waiting;
    describe(guidance);
    return command;
  }

  double blocked_for() const { return is_waiting_ ? time_without_progress() : 0; }

 private:
  Frame frame() const { return route_.frame_from(leg_); }

  void learn_turn_gain(const Tick& tick, const Pose2& pose) {
    if (!has_started_ || tick.t - tick_.t > 2 * tick.period) return;
    const double rate =
        (vehicle_->yaw_rate(tick_.actuators).value + vehicle_->yaw_rate(tick.actuators).value) / 2;
    turn_gain_.observe(rate * (tick.t - tick_.t), wrap_angle(pose.yaw - pose_.yaw));
  }

  void take_place_on_route() {
    const Route::Entry entry =
        resume_near_ ? route_.enter_near(*resume_near_, pose_) : route_.enter(pose_);
    const bool drives_on = !path_.empty() && !route_.legs().empty() && !retreat_.is_under_way() &&
                           Track(path_).motion() == route_.legs()[entry.leg].motion &&
                           distance(path_.front().pose.position, pose_.position) < 1;
    leg_ = entry.leg;
    progress_ = entry.p;
    path_.clear();
    planner_.reset();
    retreat_.forget_attempts();
    wedged_until_.reset();
    if (!drives_on) {
      retreat_.reset();
      controller_.reset();
    }
    note_progress();
    has_started_ = true;
    resume_near_.reset();
    if (route_.legs().empty()) arrive();
  }

  /// Progress is measured along the plan, so it is well defined also where the frame is singular.
  void advance() {
    const double reach = 0.5 + 2 * std::abs(tick_.actuators.speed) * tick_.period;
    if (retreat_.is_under_way()) {
      progress_ = frame().project(pose_, progress_ - reach, progress_ + reach).p;
    } else if (!path_.empty()) {
      const Track track(path_);
      const double p = track.at(track.project(pose_, 0, reach)).p;
      progress_ = std::max(progress_, std::min(p, track.end().p - kShortOfEnd));
      leg_ = std::max(leg_, route_.leg_at(progress_));
      retreat_.note_advance(pose_, progress_);
    }
    if (std::abs(progress_ - noted_progress_) > kRealProgress) note_progress();
  }

  void note_progress() {
    noted_progress_ = progress_;
    noted_time_ = tick_.t;
  }
  double time_without_progress() const { return tick_.t - noted_time_; }

  bool has_finished(const Track& track, double s) const {
    const double left = track.length() - s;
    const double yaw_error = wrap_angle(pose_.yaw - track.end().pose.yaw);
    const bool is_resting = std::abs(tick_.actuators.speed) < kRestingSpeed &&
                            std::abs(vehicle_->yaw_rate(tick_.actuators).value) < kRestingTurnRate;
    const bool is_there = left < kAtLegEnd && (robot_.is_car() || std::abs(yaw_error) < 0.05);
    return is_resting && (is_there || (left < kStalledAtLegEnd && time_without_progress() > 1.5));
  }

  Command drive_on() {
    const Plan& plan = planner_.update(frame(), progress_, pose_, surroundings_.field());
    path_ = plan.path;
    const Track leg(path_);
    const double s = leg.project(pose_, 0, 0.5);
    if (has_finished(leg, s) && (!plan.wait_at || leg.length() < kStalledAtLegEnd))
      return finish_leg(leg);
    if (plan.wait_at && *plan.wait_at < leg.end().p) return approach_blockage(*plan.wait_at);
    // After a real wait, and not a flicker of the plan, the robot gets its time to set off.
    if (tick_.t - std::exchange(last_open_, tick_.t) > kRealWait) note_progress();

    if (time_without_progress() > kHesitation) wedged_until_ = progress_ + kPastWedge;
    const bool is_stalled = time_without_progress() > options_.recovery.patience;
    if (is_stalled && !is_turn(leg.motion()) && start_backing(way_back())) return back_up();
    Command command = follow(leg, s);
    if (is_stalled && command.state == DriveState::driving && !predicts_motion()) {
      return halt(DriveState::waiting, "there is too little room to follow the plan");
    }
    return command;
  }

  Command follow(const Track& track, double s) {
    const double speed = std::max(sign_of(track.motion()) * tick_.actuators.speed, 0.0);
    const std::optional<double> stop = right_of_way_.decide(track, s, speed, movers_);
    if (!stop) return control(track, s);

    note_progress();
    constexpr const char* kGivingWay = "giving way to something that moves";
    if (*stop - s < kStalledAtLegEnd || is_turn(track.motion())) {
      controller_.reset();
      return halt(DriveState::waiting, kGivingWay);
    }
    Command command = control(Track(slice(path_, path_.front().p, track.at(*stop).p)), s);
    if (command.reason.empty()) command.reason = kGivingWay;
    return command;
  }

  Command control(const Track& track, double s) {
    const Control result =
        controller_.step({.track = track,
                          .obstacles = surroundings_.field(),
                          .pose = pose_,
                          .s = s,
                          .actuators = tick_.actuators,
                          .period = tick_.period,
                          .cruising_speed = allowed_speed(),
                          .route_end = route_.length(),
                          .obstacle_distance = surroundings_.distance_to_changes(pose_),
                          .turn_gain = turn_gain_.value(),
                          .keeps_to_plan = (wedged_until_ && progress_ < *wedged_until_) ||
                                           needs_wide_swerve(robot_, track, s)});
    scheduled_speed_ = result.scheduled_speed;
    return result.command;
  }

  double allowed_speed() const {
    return speed_limits_.at(progress_, cruising_speed_of(robot_, options_), robot_.limits.accel / 2,
                            2 * (robot_.lag + tick_.period));
  }

  bool predicts_motion() const {
    const Pose2 moved = between(pose_, pose_of(controller_.solution().states.back()));
    return norm(moved.position) + std::abs(moved.yaw) > 2 * kRealProgress;
  }

  Command finish_leg(const Track& leg) {
    if (leg.end().p >= route_.length() - kShortOfEnd) {
      if (misses_end() && !is_turn(leg.motion()) && start_backing(way_back())) return back_up();
      arrive();
      return *arrival_;
    }
    progress_ = leg.end().p;
    leg_ = std::max(leg_, route_.leg_at(progress_));
    path_.clear();
    retreat_.reset();
    controller_.reset();
    note_progress();
    return halt(DriveState::driving, "");
  }

  Pose2 residual() const { return between(route_.points().back().pose, pose_); }
  bool misses_end() const {
    return norm(residual().position) > options_.recovery.arrival_distance ||
           std::abs(residual().yaw) > options_.recovery.arrival_angle;
  }
  void arrive() {
    progress_ = route_.length();
    path_.clear();
    arrival_ = halt(DriveState::arrived, "");
    if (!misses_end()) return;
    arrival_->reason = fmt::format("stopped {:.2f} m and {:.2f} rad from the route's last pose",
                                   norm(residual().position), std::abs(residual().yaw));
  }

  Command approach_blockage(double wait_at) {
    const Path approach = slice(path_, progress_, wait_at);
    const Track track(approach);
    const double s = track.project(pose_, 0, 0.5);
    if (track.length() - s > 2 * kStalledAtLegEnd) return follow(track, s);

    controller_.reset();
    const bool is_due = tick_.t >= next_probe_ && time_without_progress() > 0.5;
    if (is_due && !is_turn(track.motion()) && back_up_if_it_opens_a_way()) return back_up();
    return halt(DriveState::waiting, "the way is blocked");
  }

  /// Being too near to steer round looks the same as a closed corridor, until a plan is tried from
  /// further back.
  bool back_up_if_it_opens_a_way() {
    next_probe_ = tick_.t + options_.recovery.patience;
    std::optional<Path> way = way_back();
    if (!way) return false;
    const Pose2 from = way->back().pose;
    const double p = frame().project(from, progress_ - 2 * way->back().p, progress_).p;
    Planner probe(robot_, options_.margin, options_.planner, options_.seed + ++probes_);
    if (probe.update(frame(), p, from, surroundings_.field()).wait_at) return false;
    start_backing(std::move(way));
    planner_ = std::move(probe);
    return true;
  }

  std::optional<Path> way_back() const {
    return retreat_.way_back(pose_, frame().direction() > 0 ? Motion::reverse : Motion::forward,
                             surroundings_.field());
  }

  bool start_backing(std::optional<Path> way) {
    if (!way) return false;
    // Hugging the route led here, and would again.
    wedged_until_ = progress_ + kPastWedge;
    retreat_.begin(*way, progress_);
    path_ = std::move(*way);
    planner_.reset();
    controller_.reset();
    note_progress();
    return true;
  }

  Command back_up() {
    const double s = retreat_.locate(pose_);
    const bool is_back = retreat_.track().length() - s < kStalledAtLegEnd &&
                         std::abs(tick_.actuators.speed) < 2 * kRestingSpeed;
    if (is_back || time_without_progress() > options_.recovery.patience) {
      retreat_.end(pose_);
      path_.clear();
      controller_.reset();
      note_progress();
      return halt(DriveState::driving, "");
    }
    Command command = follow(retreat_.track(), s);
    if (command.state == DriveState::driving) command.reason = "backing up to try again";
    return command;
  }

  void describe(Guidance& guidance) const {
    const PathPoint here =
        path_.empty() || retreat_.is_under_way() ? frame().at(progress_) : path_.front();
    const Vec2 offset = pose_.position - here.pose.position;
    const double q = here.q + dot(offset, here.route_normal());
    guidance = {.T_route_robot = pose_,
                .progress = progress_,
                .route_length = route_.length(),
                .lateral_error = q,
                .heading_error = wrap_angle(pose_.yaw - here.route_yaw),
                .corridor_excess = std::max(q - here.corridor.left, -q - here.corridor.right),
                .scheduled_speed = arrival_ ? 0 : scheduled_speed_,
                .route = line_,
                .obstacles = surroundings_.changes(),
                .movers = movers_};
    constexpr std::size_t kPlanStride = 4;
    for (std::size_t i = 0; i < path_.size(); i += kPlanStride) {
      guidance.plan.push_back(path_[i].pose.position);
    }
    if (!controller_.is_under_way() || arrival_) return;
    for (const MpcState& state : controller_.solution().states) {
      guidance.prediction.push_back(pose_of(state));
    }
    if (options_.controller.mode != MpcMode::homotopy) return;
    for (const MpcStage& stage : controller_.problem().stages) {
      const auto& [point, normal] = stage.corridor;
      guidance.corridor_left.push_back(point + stage.most_offset * normal);
      guidance.corridor_right.push_back(point + stage.least_offset * normal);
    }
  }

  Robot robot_;
  NavigationOptions options_;
  Route route_;
  std::shared_ptr<const std::vector<Vec2>> line_;
  route::SpeedLimits speed_limits_;
  std::unique_ptr<Vehicle> vehicle_;
  Surroundings surroundings_;
  Planner planner_;
  planning::RightOfWay right_of_way_;
  Controller controller_;
  control::TurnGain turn_gain_;
  Retreat retreat_;

  Tick tick_;
  Pose2 pose_;
  bool has_started_ = false;
  std::optional<double> resume_near_;
  std::size_t leg_ = 0;
  double progress_ = 0;
  Path path_;
  std::vector<Mover> movers_;
  double scheduled_speed_ = 0;
  std::optional<Command> arrival_;

  double noted_progress_ = 0;
  double noted_time_ = 0;
  double last_open_ = 0;
  std::optional<double> wedged_until_;
  bool is_waiting_ = false;
  double next_probe_ = 0;
  std::uint64_t probes_ = 1;
};

RouteDriver::RouteDriver(const std::vector<Waypoint>& route, const Robot& robot,
                         const NavigationOptions& options)
    : implementation_(std::make_unique<Implementation>(route, robot, options)) {}

RouteDriver::~RouteDriver() = default;

void RouteDriver::resume_at(std::size_t waypoint) { implementation_->resume_at(waypoint); }

void RouteDriver::reroute(const std::vector<Waypoint>& route, std::size_t near_waypoint) {
  implementation_->reroute(route, near_waypoint);
}

const Route& RouteDriver::route() const { return implementation_->route(); }

std::size_t RouteDriver::waypoint() const {
  return route().waypoint_at(implementation_->progress());
}

double RouteDriver::horizon() const { return implementation_->horizon(); }

double RouteDriver::blocked_for() const { return implementation_->blocked_for(); }

Command RouteDriver::step(const Tick& tick, const Pose2& T_route_robot,
                          const std::optional<Sighting>& sighting, Guidance& guidance) {
  return implementation_->step(tick, T_route_robot, sighting, guidance);
}

}  // namespace retrace::navigation
