#include "retrace/navigation/repeat/journey.hpp"

#include <utility>

#include "retrace/map/swept_area.hpp"
#include "retrace/route/route.hpp"

namespace retrace::navigation {
namespace {

/// In horizons of the planner: how much route is unrolled ahead, and how little is left when the
/// window slides on a clear way, or whatever the robot is doing.
constexpr double kWindowAhead = 8;
constexpr double kSlideAtEase = 4;
constexpr double kSlideRegardless = 2;
constexpr double kLeastHorizon = 15;
constexpr double kWindowBehind = 10;
/// After an interruption the robot goes on only from this near to where it was, m.
constexpr double kSamePlace = 1;

Pose2 body_in_display_frame(const Map& map, const TaughtRoute::Options& shape,
                            const Whereabouts& robot) {
  return (map.graph().vertices()[robot.vertex].T_map_vertex * robot.T_vertex_robot.mean).planar() *
         shape.T_stated_body;
}

}  // namespace

Journey::Journey(const Map& map, TaughtRoute::Options shape, const NavigationOptions& options,
                 NetworkRoute route, const Whereabouts& start,
                 const std::optional<Station>& station)
    : map_(map), shape_(std::move(shape)), options_(options), ground_(*shape_.ground) {
  take(std::move(route), start, station, false);
}

void Journey::take(NetworkRoute route, const Whereabouts& start,
                   const std::optional<Station>& station, bool drives_on) {
  if (!drives_on) T_route_robot_ = body_in_display_frame(map_, shape_, start);
  route_ = std::make_shared<const NetworkRoute>(std::move(route));
  unrolled_ = std::make_unique<TaughtRoute>(map_, route_, shape_, start, T_route_robot_, station);
  unrolled_->extend(kWindowAhead * kLeastHorizon);
  waypoint_ = 0;
  hold_at_.reset();
  if (drives_on) {
    hand_to_driver();
  } else {
    driver_ = std::make_unique<RouteDriver>(unrolled_->waypoints(), shape_.robot, options_);
    driver_->resume_at(0);
  }
  dropped_progress_ = progress_;
  is_interrupted_ = is_at_gate_ = false;
}

void Journey::hand_to_driver() {
  const std::vector<Waypoint>& all = unrolled_->waypoints();
  const std::size_t last =
      hold_at_ ? std::max(unrolled_->waypoint_at(*hold_at_), waypoint_) : all.size() - 1;
  driver_->reroute({all.begin(), all.begin() + static_cast<std::ptrdiff_t>(last) + 1}, waypoint_);
}

std::optional<GateRequest> Journey::heed(Gates& gates, double t) {
  // What holds a robot this near to where it would wait is most likely the gate itself, m.
  constexpr double kAtGate = 1;
  const double here = beneath().distance;
  auto [hold_at, request] =
      gates.look(unrolled_->gateways(), here, shape_.robot.footprint.radius(), t);
  if (std::exchange(hold_at_, hold_at) != hold_at) {
    hand_to_driver();
    is_at_gate_ = false;
  } else if (hold_at) {
    is_at_gate_ |= driver_->state() == DriverState::arrived ||
                   (driver_->blocked_for() > 0 && here > *hold_at - kAtGate);
  }
  is_at_gate_ |= hold_at && here >= *hold_at;
  if (request) request->is_waited_for = is_at_gate_;
  return request;
}

bool Journey::keep_up(Tracking& tracking) {
  const Fix found = tracking.fix();
  if (tracking.move_to(anchor().vertex)) {
    const Pose2 pose = unrolled_->pose_beside(waypoint_, tracking.fix().T_vertex_robot.mean);
    const Pose2 moved = between(T_route_robot_, pose);
    // Only a search moves the fix far between two steps, and the robot may then be anywhere.
    const double allowed =
        is_interrupted_ ? kSamePlace : 2 * kSamePlace + shape_.robot.limits.speed;
    if (norm(moved.position) < allowed && (!is_interrupted_ || std::abs(moved.yaw) < kPi / 3)) {
      if (is_interrupted_) driver_->resume_at(waypoint_);
      T_route_robot_ = pose;
      is_interrupted_ = false;
      return true;
    }
  }
  tracking.move_to(found.vertex);
  return false;
}

Stretch Journey::stretch_at(const Fix& fix, const Tick& tick) {
  T_route_robot_ = unrolled_->pose_beside(waypoint_, fix.T_vertex_robot.mean);
  Stretch stretch = driver_->locate(tick, T_route_robot_);
  stretch.may_back_up = !rules().no_reversing;
  stretch.teacher = map::smaller_teacher(map_.graph(), anchor().vertex, shape_.robot.footprint);
  return stretch;
}

Guidance Journey::move_on(Guidance guidance) {
  waypoint_ = driver_->waypoint();
  learn_ground(guidance);
  // Displays place all of it by the robot's pose, which they have in the stated frame.
  guidance.T_route_robot = guidance.T_route_robot * shape_.T_stated_body.inverse();
  progress_ = guidance.progress += dropped_progress_;
  guidance.route_length += dropped_progress_;
  if (unrolled_->is_complete() && !hold_at_) return guidance;
  guidance.route_length +=
      std::max(route_->length - hold_at_.value_or(unrolled_->anchors().back().distance), 0.0);
  if (!unrolled_->is_complete()) slide_window(guidance);
  return guidance;
}

void Journey::learn_ground(const Guidance& guidance) {
  constexpr double kOnTheLine = 0.3;
  auto [distance, drift] = driver_->felt();
  if (distance == 0 || std::abs(guidance.lateral_error) > kOnTheLine ||
      driver_->state() == DriverState::backing_up)
    return;
  drift.slip -= driver_->route().driven_slip_at(guidance.progress - distance / 2);
  ground_.add(anchor().cell, distance, drift);
}

void Journey::slide_window(const Guidance& guidance) {
  const double horizon = std::max(driver_->horizon(), kLeastHorizon);
  const double here = anchor().distance;
  const bool is_at_ease = guidance.obstacles.empty() && guidance.movers.empty();
  const double ahead = unrolled_->anchors().back().distance - here;
  if (ahead > horizon * (is_at_ease ? kSlideAtEase : kSlideRegardless)) return;
  const std::size_t passed = unrolled_->waypoint_at(here - kWindowBehind);
  dropped_progress_ += driver_->route().p_of_waypoint(passed);
  unrolled_->drop_first(passed);
  waypoint_ -= passed;
  unrolled_->extend(here + kWindowAhead * horizon);
  hand_to_driver();
}

std::optional<Spot> Journey::blockage(double t) {
  if (is_at_gate_ || driver_->blocked_for() < options_.network.patience || t < next_detour_)
    return std::nullopt;
  next_detour_ = t + options_.network.patience;
  const double ahead = shape_.robot.footprint.radius() + options_.margin + 0.5;
  return unrolled_->anchors()[unrolled_->waypoint_at(anchor().distance + ahead)].spot;
}

std::optional<Journey::Turn> Journey::turn_ahead() const {
  constexpr double kLookAhead = 3;
  const auto& anchors = unrolled_->anchors();
  const double reach = anchor().distance + shape_.robot.footprint.radius() + kLookAhead;
  for (std::size_t i = waypoint_ + 1; i < anchors.size() && anchors[i].distance < reach; ++i) {
    if (anchors[i].turns_about && !anchors[i - 1].turns_about)
      return Turn{anchors[i].spot, between(T_route_robot_, anchors[i].T_route_taught)};
  }
  return std::nullopt;
}

bool Journey::turn_at_end() {
  if (!unrolled_->turn_at_end(T_route_robot_.yaw)) return false;
  waypoint_ = 0;
  dropped_progress_ = progress_;
  hand_to_driver();
  return true;
}

std::size_t Journey::stops_reached() const {
  return (is_over() ? unrolled_->anchors().back() : beneath()).stops_reached;
}

void Journey::describe(MissionState& state) const {
  state.route = route_;
  state.distance_left = std::max(route_->length - anchor().distance, 0.0);
  state.time_left = route_->time_after(anchor().distance);
}

}  // namespace retrace::navigation
