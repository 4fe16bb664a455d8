#include "retrace/navigation/driving/tactics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "retrace/navigation/driving/leg_follower.hpp"
#include "retrace/planning/margin.hpp"

namespace retrace::navigation {
namespace {

/// A leg is over within the first of its end, in metres or radians, or stalled within the second.
constexpr double kAtLegEnd = 0.015;
constexpr double kStalledAtLegEnd = 0.12;
constexpr double kOnHeading = 0.05;
/// Progress stops this short of a leg's end until the robot has come to rest there.
constexpr double kShortOfEnd = 1e-3;
/// However often it has tried, a robot that something out of view holds for so long looks again, s.
constexpr double kLookAgainAfter = 15;

Manoeuvre stand(DriveState state, std::string reason = "") {
  return {.state = state, .reason = std::move(reason)};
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

}  // namespace

Tactics::Tactics(Course& course, const Robot& robot, const NavigationOptions& options,
                 double cruising_speed)
    : course_(course),
      robot_(robot),
      options_(options),
      planner_(robot, options.margin, options.planner, options.seed),
      right_of_way_(robot, options.margin, cruising_speed),
      retreat_(robot, options.margin, options.recovery.attempts) {}

bool Tactics::place(const Route::Entry& entry, const Tick& tick, const Pose2& pose) {
  const auto& legs = course_.route().legs();
  const bool drives_on = !path_.empty() && !legs.empty() && state_ != DriverState::backing_up &&
                         Track(path_).motion() == legs[entry.leg].motion &&
                         distance(path_.front().pose.position, pose.position) < 1;
  course_.enter(entry);
  path_.clear();
  planner_.reset();
  retreat_.forget_attempts();
  if (!drives_on) retreat_.reset();
  headway_.forget_wedge();
  tight_until_.reset();
  solid_until_.reset();
  headway_.renew(tick.t, course_.progress());
  take(DriverEvent::placed);
  if (legs.empty()) arrive(pose);
  return drives_on;
}

// Progress is measured along the plan, so it is well defined also where the frame is singular.
void Tactics::advance(const Tick& tick, const Pose2& pose) {
  const double before = course_.progress();
  if (tick.was_held) headway_.renew(tick.t, before);
  const double reach = reach_of_step(tick);
  if (state_ == DriverState::backing_up) {
    course_.move_within_leg(course_.frame().project(pose, before - reach, before + reach).p);
  } else if (!path_.empty()) {
    const Track track(path_);
    const double p = track.at(track.project(pose, 0, reach)).p;
    course_.advance_to(std::max(before, std::min(p, track.end().p - kShortOfEnd)));
    retreat_.note_advance(pose, course_.progress());
  }
  headway_.observe(tick.t, course_.progress(), 2 * tick.response.delay.value);
}

Surroundings::Allowance Tactics::allowance(const Stretch& stretch) const {
  constexpr double kBerthOverLooseness = 1;  // rad
  constexpr double kMostBerth = 0.3;
  const auto is_past = [&](const std::optional<double>& until) {
    return !until || stretch.progress > *until;
  };
  const bool has_room = plans_gently_ && is_past(tight_until_);
  return {.berth = has_room ? std::min(kBerthOverLooseness * stretch.looseness, kMostBerth) : 0,
          .for_slopes = is_past(solid_until_),
          .teacher = stretch.teacher};
}

/// A robot slides for every radian of a swerve, so it is better off with a long and shallow one.
void Tactics::suit_planner_to(const Stretch& stretch) {
  constexpr double kGentleShare = 0.1;
  const bool slides = stretch.looseness > (plans_gently_ ? 0.6 : 1) * kRealLooseness;
  const bool is_on_detour =
      std::ranges::any_of(path_, [](const PathPoint& point) { return point.q != 0; });
  if (slides == plans_gently_ || is_on_detour) return;
  plans_gently_ = slides;
  PlannerOptions options = options_.planner;
  if (slides) options.lateral_weight *= kGentleShare;
  planner_ = Planner(robot_, options_.margin, options, options_.seed);
}

/// The progress at which to stop for what may be a slope. A slope has gone by then.
std::optional<double> Tactics::slope_ahead(const Track& leg, const Stretch& stretch,
                                           const Scene& scene) {
  if (scene.slopes.discs().empty()) return std::nullopt;
  const Margin margin(options_.margin, robot_.footprint, scene.slopes, stretch.pose,
                      stretch.progress);
  const std::optional<double> contact =
      first_contact(path_, robot_.footprint, scene.slopes, margin, 0);
  if (!contact || *contact >= leg.end().p) return std::nullopt;
  if (*contact - stretch.progress < kStalledAtLegEnd)
    solid_until_ = stretch.progress + robot_.footprint.radius() + 2;
  return contact;
}

Manoeuvre Tactics::plan(const Stretch& stretch, const Scene& scene) {
  if (state_ == DriverState::arrived) return stand(DriveState::arrived, shortfall_);
  return state_ == DriverState::backing_up ? back_up(stretch, scene) : drive_on(stretch, scene);
}

Manoeuvre Tactics::drive_on(const Stretch& stretch, const Scene& scene) {
  suit_planner_to(stretch);
  const Plan& plan =
      planner_.update(course_.frame(), stretch.progress, stretch.pose, scene.to_plan_round);
  if (plan.wait_at && may_keep_last_plan(stretch, scene)) {
    const Track last(path_);
    return follow(last, last.project(stretch.pose, 0, 0.5 + reach_of_step(stretch.tick)), stretch,
                  scene);
  }
  planned_at_ = plan.wait_at ? std::nullopt : std::optional(stretch.tick.t);
  path_ = plan.path;
  const Track leg(path_);
  const double s = leg.project(stretch.pose, 0, 0.5);
  if (has_finished(leg, s, stretch) && (!plan.wait_at || leg.length() < kStalledAtLegEnd)) {
    return finish_leg(leg, stretch, scene);
  }
  if (plan.wait_at && *plan.wait_at < leg.end().p) {
    // The wide berth goes first, and the way is shut only if it still is without.
    const bool had_berth = allowance(stretch).berth > 0;
    tight_until_ = *plan.wait_at + options_.planner.horizon / 2;
    if (!had_berth) return approach_blockage(*plan.wait_at, stretch, scene);
  }

  take(DriverEvent::way_open);
  headway_.note_open_way();
  const bool is_stalled = headway_.time_without_progress() > options_.recovery.patience;
  if (is_stalled && !is_turn(leg.motion())) {
    if (auto way = way_back(stretch, scene)) return start_backing(std::move(*way), stretch, scene);
  }
  const std::optional<double> slope = slope_ahead(leg, stretch, scene);
  Manoeuvre manoeuvre =
      follow(slope ? Track(slice(path_, path_.front().p, *slope)) : leg, s, stretch, scene);
  manoeuvre.is_stalled = is_stalled;
  return manoeuvre;
}

// As a swerve begins, the noise of one scan can leave the planner without a way for a step or two.
// A stop there would straighten a car's wheels just when it must turn.
bool Tactics::may_keep_last_plan(const Stretch& stretch, const Scene& scene) const {
  constexpr double kGrace = 0.55;
  // Where the robot could still stop, a plan need only show that nothing new stands on it.
  constexpr double kShareOfMarginNear = 0.8;
  constexpr double kShareOfMarginFar = 0.5;
  if (!planned_at_ || stretch.tick.t - *planned_at_ > kGrace || path_.empty() || stretch.is_resting)
    return false;
  const auto contact_within = [&](double share) {
    const Margin margin(share * options_.margin, robot_.footprint, scene.to_plan_round,
                        stretch.pose, stretch.progress);
    return first_contact(path_, robot_.footprint, scene.to_plan_round, margin, 0);
  };
  const double speed = std::abs(stretch.tick.actuators.speed);
  const double stop = stretch.progress +
                      speed * (stretch.tick.reaction_time + stretch.tick.period) +
                      square(speed) / (2 * robot_.limits.accel);
  return contact_within(kShareOfMarginNear).value_or(INFINITY) > stop &&
         !contact_within(kShareOfMarginFar);
}

Manoeuvre Tactics::approach_blockage(double wait_at, const Stretch& stretch, const Scene& scene) {
  const Track track(slice(path_, stretch.progress, wait_at));
  const double s = track.project(stretch.pose, 0, 0.5);
  take(DriverEvent::way_shut);
  if (track.length() - s > 2 * kStalledAtLegEnd) return follow(track, s, stretch, scene);

  take(DriverEvent::no_motion);
  const bool is_unseen = is_shut_by_memory(std::max(wait_at, stretch.progress), scene);
  if (is_unseen && headway_.time_without_progress() > kLookAgainAfter) retreat_.allow_another();
  const bool is_due = stretch.tick.t >= next_probe_ && headway_.time_without_progress() > 0.5;
  if (is_due && !is_turn(track.motion())) {
    // Being too near to steer round looks the same as a closed corridor, until a plan is tried from
    // further back.
    next_probe_ = stretch.tick.t + options_.recovery.patience;
    std::optional<Path> way = way_back(stretch, scene);
    std::optional<Planner> probe = way ? plan_from_end_of(*way, scene) : std::nullopt;
    if (way && probe) {
      Manoeuvre manoeuvre = start_backing(std::move(*way), stretch, scene);
      planner_ = std::move(*probe);
      return manoeuvre;
    }
    if (way && is_unseen) return start_backing(std::move(*way), stretch, scene);
  }
  return stand(DriveState::waiting,
               is_unseen ? "the way is blocked by something out of view" : "the way is blocked");
}

// Only a new look clears a mark, so one that is false, or of something that has gone, would hold a
// robot that stands too near to see it.
bool Tactics::is_shut_by_memory(double wait_at, const Scene& scene) const {
  if (scene.changes_in_view == nullptr) return false;
  constexpr double kBeyondWaiting = 2;
  constexpr double kBeyondMargin = 0.05;
  const Path ahead = slice(course_.route().points(), course_.progress(), wait_at + kBeyondWaiting);
  const auto is_in_the_way = [&](Vec2 point) {
    return std::ranges::any_of(ahead, [&](const PathPoint& on) {
      return robot_.footprint.distance_to(on.pose.inverse() * point) <
             options_.margin + kBeyondMargin;
    });
  };
  return std::ranges::any_of(scene.changes, is_in_the_way) &&
         std::ranges::none_of(*scene.changes_in_view, is_in_the_way);
}

Manoeuvre Tactics::follow(const Track& track, double s, const Stretch& stretch,
                          const Scene& scene) {
  const double speed = std::max(sign_of(track.motion()) * stretch.tick.actuators.speed, 0.0);
  const std::optional<double> stop =
      right_of_way_.decide(track, s, speed, scene.movers, stretch.tick.response.delay.value);
  if (!stop) return along(track, s);

  take(DriverEvent::mover_ahead);
  headway_.renew();
  Manoeuvre manoeuvre = *stop - s < kStalledAtLegEnd || is_turn(track.motion())
                            ? stand(DriveState::waiting)
                            : along(Track(slice(path_, path_.front().p, track.at(*stop).p)), s);
  manoeuvre.reason = planning::kGivingWay;
  return manoeuvre;
}

Manoeuvre Tactics::along(const Track& track, double s) const {
  return {.track = track,
          .s = s,
          .keeps_to_plan = headway_.is_wedged() || needs_wide_swerve(robot_, track, s)};
}

bool Tactics::has_finished(const Track& leg, double s, const Stretch& stretch) const {
  const double left = leg.length() - s;
  const double yaw_error = wrap_angle(stretch.pose.yaw - leg.end().pose.yaw);
  const Route& route = course_.route();
  const bool is_last = leg.end().p >= route.length() - kShortOfEnd;
  const bool turns_next = !is_last && is_turn(route.legs()[route.leg_at(leg.end().p)].motion);
  bool is_there = left < kAtLegEnd && (robot_.is_car() || std::abs(yaw_error) < kOnHeading);
  // Driving on takes up the last of a turn, and a turn any error of the heading.
  if (is_turn(leg.motion()) && !is_last) is_there = left < kOnHeading;
  if (!is_turn(leg.motion()) && turns_next)
    is_there = left < std::max(kAtLegEnd, stretch.tick.response.dead_band.value);
  const bool is_stalled = left < kStalledAtLegEnd && headway_.time_without_progress() > 1.5;
  return stretch.is_resting && (is_there || is_stalled);
}

Manoeuvre Tactics::finish_leg(const Track& leg, const Stretch& stretch, const Scene& scene) {
  if (leg.end().p < course_.route().length() - kShortOfEnd) {
    take(DriverEvent::leg_finished);
    course_.advance_to(leg.end().p);
    path_.clear();
    retreat_.reset();
    headway_.renew(stretch.tick.t, course_.progress());
    return stand(DriveState::driving);
  }
  // A robot that slides would miss a second time by as much, unless the first miss was wide.
  const double leeway = plans_gently_ ? 2 : 1;
  const bool is_beside_end =
      !plans_gently_ && stretch.lateral_tolerance &&
      std::abs(residual(stretch.pose).position.y) > *stretch.lateral_tolerance;
  if ((misses_end(stretch.pose, leeway) || is_beside_end) && !is_turn(leg.motion())) {
    if (auto way = way_back(stretch, scene)) return start_backing(std::move(*way), stretch, scene);
  }
  arrive(stretch.pose);
  return stand(DriveState::arrived, shortfall_);
}

Pose2 Tactics::residual(const Pose2& pose) const {
  return between(course_.route().points().back().pose, pose);
}

bool Tactics::misses_end(const Pose2& pose, double leeway) const {
  return norm(residual(pose).position) > leeway * options_.recovery.arrival_distance ||
         std::abs(residual(pose).yaw) > leeway * options_.recovery.arrival_angle;
}

void Tactics::arrive(const Pose2& pose) {
  take(DriverEvent::route_finished);
  course_.move_within_leg(course_.route().length());
  path_.clear();
  shortfall_.clear();
  if (!misses_end(pose)) return;
  shortfall_ = fmt::format("stopped {:.2f} m and {:.2f} rad from the route's last pose",
                           norm(residual(pose).position), std::abs(residual(pose).yaw));
}

std::optional<Path> Tactics::way_back(const Stretch& stretch, const Scene& scene) const {
  const Motion back = course_.frame().direction() > 0 ? Motion::reverse : Motion::forward;
  if (back == Motion::reverse && !stretch.may_back_up) return std::nullopt;
  // A camera does not see where it backs to, and nobody has driven behind the route's beginning.
  const double longest = scene.changes_in_view != nullptr ? stretch.progress : INFINITY;
  return retreat_.way_back(stretch.pose, back, scene.obstacles, longest);
}

/// A planner that has found a way on from there, if there is one.
std::optional<Planner> Tactics::plan_from_end_of(const Path& way, const Scene& scene) {
  const Pose2 from = way.back().pose;
  const double here = course_.progress();
  const double p = course_.frame().project(from, here - 2 * way.back().p, here).p;
  Planner probe(robot_, options_.margin, options_.planner, options_.seed + ++probes_);
  if (probe.update(course_.frame(), p, from, scene.obstacles).wait_at) return std::nullopt;
  return probe;
}

Manoeuvre Tactics::start_backing(Path way, const Stretch& stretch, const Scene& scene) {
  take(DriverEvent::way_back);
  headway_.note_wedge();
  headway_.renew();
  retreat_.begin(way, stretch.progress);
  path_ = std::move(way);
  planner_.reset();
  Manoeuvre manoeuvre = back_up(stretch, scene);
  manoeuvre.is_new_leg = true;
  return manoeuvre;
}

Manoeuvre Tactics::back_up(const Stretch& stretch, const Scene& scene) {
  constexpr double kAsGoodAsResting = 0.08;
  const double s = retreat_.locate(stretch.pose);
  const bool is_back = retreat_.track().length() - s < kStalledAtLegEnd &&
                       std::abs(stretch.tick.actuators.speed) < kAsGoodAsResting;
  if (is_back || headway_.time_without_progress() > options_.recovery.patience) {
    take(DriverEvent::backed_up);
    retreat_.end(stretch.pose);
    path_.clear();
    headway_.renew();
    return stand(DriveState::driving);
  }
  Manoeuvre manoeuvre = follow(retreat_.track(), s, stretch, scene);
  if (manoeuvre.track) manoeuvre.reason = "backing up to try again";
  return manoeuvre;
}

}  // namespace retrace::navigation
