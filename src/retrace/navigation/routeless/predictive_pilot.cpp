#include <algorithm>

#include "retrace/navigation/driving/leg_follower.hpp"
#include "retrace/navigation/routeless/pilot.hpp"
#include "retrace/navigation/routeless/planner.hpp"
#include "retrace/planning/margin.hpp"
#include "retrace/planning/right_of_way.hpp"

namespace retrace::navigation {
namespace {

/// A robot this slow is planned for as if it stood, and may start in either direction.
constexpr double kWalkingPace = 0.15;
/// Short of a leg's end, in metres or radians, at which the next leg takes over.
constexpr double kLegAsGoodAsDone = 0.06;
/// A plan is renewed after this share of its horizon, to take in what has come into view.
constexpr double kRenewedAfter = 0.1;
/// Scans are noisy, so a plan holds until it is this far inside the margin.
constexpr double kPlanTolerance = 0.025;
constexpr double kSoonestReplan = 0.2;
constexpr double kLatestReplan = 3;
constexpr double kHeadway = 0.05;

class PredictivePilot final : public GotoPilot {
 public:
  PredictivePilot(std::vector<Disc> known, const Robot& robot, const NavigationOptions& options,
                  const Pace& pace)
      : robot_(robot),
        recovery_(options.recovery),
        pace_(pace),
        planner_(robot, pace, options.go_to),
        world_(std::move(known), robot.footprint,
               planner_.horizon() + robot.footprint.radius() + pace.margin, options.go_to.memory),
        follower_(robot, pace.margin, options.controller),
        right_of_way_(robot, pace.margin, pace.cruising_speed) {}

  Command step(const GotoStep& step, Guidance& guidance) override {
    take_in(step);
    if (!has_scanned_) return halt(DriveState::waiting, "no scan has arrived yet");
    if (leg_) advance_on(*leg_);
    const bool must_back_up = leg_ && is_stalled() && recover(leg_->at(s_).p);
    if (tick_.t >= next_plan_ && needs_plan()) replan(step.waypoints, must_back_up);
    guidance.obstacles = world_.detected();
    guidance.movers = world_.movers(tick_.t);
    if (!leg_) return wait_;

    const std::optional<double> stop = right_of_way_.decide(
        *leg_, s_, std::max(sign_of(leg_->motion()) * tick_.actuators.speed, 0.0), guidance.movers,
        tick_.response.delay.value);
    std::optional<Track> shortened;
    if (stop) {
      note_headway();
      if (*stop - s_ < 2 * kLegAsGoodAsDone || is_turn(leg_->motion())) {
        follower_.reset();
        return halt(DriveState::waiting, planning::kGivingWay);
      }
      shortened.emplace(slice(path_, path_.front().p, leg_->at(*stop).p));
    }

    Control control = follower_.follow({.track = shortened ? *shortened : *leg_,
                                        .s = s_,
                                        .obstacles = world_.near(),
                                        .cruising_speed = pace_.cruising_speed,
                                        .obstacle_distance = tightest_gap_ahead(*leg_)});
    guidance.scheduled_speed = control.scheduled_speed;
    for (std::size_t i = 0; i < path_.size(); i += 2)
      guidance.plan.push_back(path_[i].pose.position);
    follower_.describe(guidance);
    if (stop) control.command.reason = planning::kGivingWay;
    return control.command;
  }

 private:
  bool is_slow() const { return std::abs(tick_.actuators.speed) < kWalkingPace; }

  void take_in(const GotoStep& step) {
    tick_ = step.tick;
    pose_ = step.pose;
    if (step.sighting) {
      world_.update(*step.sighting, pose_, tick_.t,
                    right_of_way_.lanes(pose_, world_.movers(tick_.t)));
      has_scanned_ = true;
    }
    if (has_scanned_) follower_.observe(tick_, pose_);
    if (step.waypoints.size() != waypoints_left_) {
      waypoints_left_ = step.waypoints.size();
      planner_.reopen();
      second_looks_ = 0;
    }
    const Pose2 moved = between(headway_pose_, pose_);
    if (norm(moved.position) + std::abs(moved.yaw) > kHeadway || tick_.was_held) note_headway();
    if (distance(pose_.position, stall_place_) > planner_.horizon() / 3) stalls_ = 0;
  }

  void note_headway() {
    headway_pose_ = pose_;
    headway_time_ = tick_.t;
  }

  void start_leg() {
    leg_.reset();
    if (path_.size() < 2) return;
    leg_.emplace(path_);
    s_ = leg_->project(pose_, 0, 0.5);
  }

  void drop_plan() {
    path_.clear();
    leg_.reset();
    follower_.reset();
  }

  void advance_on(const Track& leg) {
    const double reach = reach_of_step(tick_);
    s_ = leg.project(pose_, s_ - reach, s_ + reach);
    const bool is_last_leg = leg.end().p >= path_.back().p;
    // On the last leg the robot comes fully to rest, so that it can be judged to have arrived.
    const bool is_done =
        is_last_leg ? std::abs(tick_.actuators.speed) < kWalkingPace / 10 : is_slow();
    if (leg.length() - s_ > kLegAsGoodAsDone || !is_done) return;
    const double end = leg.end().p;
    std::erase_if(path_, [end](const PathPoint& point) { return point.p < end; });
    follower_.reset();
    start_leg();
  }

  /// A first stall is usually mended by a new plan, and so is not waited out for long.
  bool is_stalled() const {
    const double patience = stalls_ == 0 ? recovery_.patience / 3 : recovery_.patience;
    return tick_.t - headway_time_ > patience + kHeadway / pace_.cruising_speed;
  }

  /// Each stall at one place tries more: a new plan, then backing up, and at last another way.
  /// Returns whether to back up.
  bool recover(double progress) {
    if (stalls_++ == 0) stall_place_ = pose_.position;
    const bool gives_up = stalls_ > recovery_.attempts + 1;
    if (gives_up) {
      const double ahead = robot_.footprint.radius() + pace_.margin;
      planner_.close(point_at(path_, progress + ahead).pose.position);
      stalls_ = 1;
    }
    drop_plan();
    next_plan_ = tick_.t;
    return stalls_ > 1 && robot_.limits.reverse_speed > 0;
  }

  bool needs_plan() const {
    if (!leg_) return true;
    const PathPoint here = leg_->at(s_);
    if (distance(here.pose.position, pose_.position) > here.corridor.left) return true;
    // A manoeuvre is seen through, or a robot could swing between two of them for ever.
    const bool is_cruising = leg_->motion() == Motion::forward &&
                             leg_->length() - s_ > 2 * robot_.least_turn_radius() + 1;
    if (is_cruising && s_ > kRenewedAfter * planner_.horizon()) return true;
    const Margin margin(std::min(pace_.margin, start_gap_), robot_.footprint, world_.near(),
                        here.pose, here.p);
    return first_contact(slice(path_, here.p, path_.back().p), robot_.footprint, world_.near(),
                         margin, kPlanTolerance)
        .has_value();
  }

  void replan(std::span<const Vec2> waypoints, bool must_back_up) {
    const double speed = tick_.actuators.speed;
    next_plan_ = tick_.t + kSoonestReplan;
    if (!leg_ && !is_slow() && !wait_.reason.empty()) return;
    GotoPlan plan = planner_.plan(world_,
                                  {.pose = pose_,
                                   .speed = is_slow() ? 0 : speed,
                                   .curvature = is_slow() ? 0 : follower_.yaw_rate() / speed,
                                   .must_back_up = must_back_up},
                                  waypoints);
    if (plan.path.empty()) return hold(std::move(plan));
    const Motion motion = plan.path[1].motion;
    if (!is_slow() && (is_turn(motion) || sign_of(motion) * speed < 0)) {
      drop_plan();
      wait_ = halt(DriveState::driving, "stopping to turn");
      next_plan_ = tick_.t;
      return;
    }
    if (!leg_) note_headway();
    if (leg_ && leg_->motion() != motion) follower_.reset();
    path_ = std::move(plan.path);
    start_gap_ = world_.near().clearance(robot_.footprint, pose_, pace_.margin);
    waiting_since_.reset();
    wait_ = halt(DriveState::driving, "");
    start_leg();
  }

  void hold(GotoPlan plan) {
    drop_plan();
    wait_ = halt(DriveState::waiting, std::move(plan.trouble));
    if (!waiting_since_) waiting_since_ = tick_.t;
    // Searches that fail are the dear ones, so they grow rarer as the wait goes on.
    const double pause = std::min((tick_.t - *waiting_since_) / 4, kLatestReplan);
    if (!plan.is_worth_retry) next_plan_ += pause;
    // What closed the way may have left while it was out of sight.
    if (tick_.t - *waiting_since_ > 4 * recovery_.patience && second_looks_ < recovery_.attempts) {
      ++second_looks_;
      waiting_since_.reset();
      world_.forget();
    }
  }

  /// Over the distance that it takes to slow down, so that the robot enters a narrow place slowly.
  double tightest_gap_ahead(const Track& leg) const {
    constexpr double kWideOpen = 2;
    constexpr double kLookSpacing = 0.15;
    const double speed = std::abs(tick_.actuators.speed);
    const double reach = speed * (speed / (2 * robot_.limits.accel) + 2 * tick_.reaction_time);
    double gap = world_.near().clearance(robot_.footprint, pose_, kWideOpen);
    for (int i = 1; i * kLookSpacing < reach; ++i) {
      const Pose2 pose = leg.at(s_ + i * kLookSpacing).pose;
      gap = std::min(gap, world_.near().clearance(robot_.footprint, pose, gap));
    }
    return gap;
  }

  Robot robot_;
  RecoveryOptions recovery_;
  Pace pace_;
  GotoPlanner planner_;
  GotoWorld world_;
  LegFollower follower_;
  planning::RightOfWay right_of_way_;

  Tick tick_;
  Pose2 pose_;
  bool has_scanned_ = false;
  std::size_t waypoints_left_ = 0;

  Path path_;  ///< From the start of the present leg
  std::optional<Track> leg_;
  double s_ = 0;
  double start_gap_ = 0;
  double next_plan_ = 0;
  Command wait_ = halt(DriveState::driving, "");  ///< The command while there is no leg

  Pose2 headway_pose_;
  double headway_time_ = 0;
  Vec2 stall_place_;
  int stalls_ = 0;
  std::optional<double> waiting_since_;
  int second_looks_ = 0;
};

}  // namespace

std::unique_ptr<GotoPilot> make_predictive_pilot(std::vector<Disc> known, const Robot& robot,
                                                 const NavigationOptions& options) {
  return std::make_unique<PredictivePilot>(std::move(known), robot, options,
                                           pace_of(robot, options));
}

}  // namespace retrace::navigation
