#include "retrace/navigation/repeat/journey.hpp"

#include "retrace/core/error.hpp"
#include "retrace/map/places.hpp"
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

RouteRequest route_request(Stance start, std::vector<Stop> stops, double t, const Robot& robot,
                           const NavigationOptions& options) {
  return {.start = start,
          .stops = std::move(stops),
          .robot = robot,
          .speed = options.speed,
          .now = options.network.cost == RouteCost::freshness ? std::optional(t) : std::nullopt};
}

Journey::Journey(const Map& map, TaughtRoute::Options shape, const NavigationOptions& options,
                 const Goal& repeat, const Whereabouts& start, double t)
    : map_(map), shape_(std::move(shape)), options_(options), ground_(*shape_.ground) {
  take(route_request(start.stance, map::stops_of(map.graph(), repeat, start.stance.spot), t,
                     shape_.robot, options),
       start, body_in_display_frame(map, shape_, start));
}

std::vector<Stop> Journey::stops_left() const {
  const std::size_t reached = std::min(anchor().stops_reached, stops_.size() - 1);
  return {stops_.begin() + static_cast<std::ptrdiff_t>(reached), stops_.end()};
}

void Journey::start_again(const Whereabouts& start, double t) {
  std::vector<Stop> stops = stops_left();
  const std::vector<Vertex>& vertices = map_.graph().vertices();
  stops.front().keeps_to_run &=
      vertices[start.vertex].run == vertices[stops.front().spot.vertex].run;
  driver_.reset();
  blocked_.clear();
  take(route_request(start.stance, std::move(stops), t, shape_.robot, options_), start,
       body_in_display_frame(map_, shape_, start));
}

void Journey::take(const RouteRequest& request, const Whereabouts& start,
                   const Pose2& T_route_robot) {
  auto route = std::make_shared<const NetworkRoute>(plan_route(map_.graph(), request));
  TaughtRoute unrolled(map_, route, shape_, start, T_route_robot);
  unrolled.extend(kWindowAhead * kLeastHorizon);
  if (driver_) {
    driver_->reroute(unrolled.waypoints(), 0);
  } else {
    driver_ = std::make_unique<RouteDriver>(unrolled.waypoints(), shape_.robot, options_);
    driver_->resume_at(0);
  }
  if (!stops_.empty()) earlier_stops_ += stops_.size() - request.stops.size();
  stops_ = request.stops;
  route_ = std::move(route);
  unrolled_ = std::make_unique<TaughtRoute>(std::move(unrolled));
  waypoint_ = 0;
  dropped_progress_ = progress_;
  T_route_robot_ = T_route_robot;
  is_interrupted_ = false;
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
      is_interrupted_ = false;
      return true;
    }
  }
  tracking.move_to(found.vertex);
  return false;
}

Stretch Journey::stretch_at(const Fix& fix, const Tick& tick) {
  T_route_robot_ = unrolled_->pose_beside(waypoint_, fix.T_vertex_robot.mean);
  return driver_->locate(tick, T_route_robot_);
}

Guidance Journey::move_on(Guidance guidance) {
  waypoint_ = driver_->waypoint();
  learn_ground(guidance);
  // Displays place all of it by the robot's pose, which they have in the stated frame.
  guidance.T_route_robot = guidance.T_route_robot * shape_.T_stated_body.inverse();
  progress_ = guidance.progress += dropped_progress_;
  guidance.route_length += dropped_progress_;
  if (unrolled_->is_complete()) return guidance;
  guidance.route_length += std::max(route_->length - unrolled_->anchors().back().distance, 0.0);
  slide_window(guidance);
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
  driver_->reroute(unrolled_->waypoints(), waypoint_);
}

std::optional<Spot> Journey::blockage(double t) {
  if (driver_->blocked_for() < options_.network.patience || t < next_detour_) return std::nullopt;
  next_detour_ = t + options_.network.patience;
  const double ahead = shape_.robot.footprint.radius() + options_.margin + 0.5;
  return unrolled_->anchors()[unrolled_->waypoint_at(anchor().distance + ahead)].spot;
}

bool Journey::avoid(Spot spot, const Whereabouts& robot, double t) {
  std::vector<Stop> stops = stops_left();
  stops.front().keeps_to_run = false;
  RouteRequest request = route_request(robot.stance, std::move(stops), t, shape_.robot, options_);
  const double behind = anchor().distance - shape_.robot.footprint.radius() - options_.margin;
  if (behind > 0 && shape_.robot.limits.reverse_speed > 0) {
    request.room_to_turn = unrolled_->anchors()[unrolled_->waypoint_at(behind)].spot;
  }
  blocked_.push_back(spot);
  request.blocked = blocked_;
  try {
    take(request, robot, T_route_robot_);
    return true;
  } catch (const InputError&) {
    // Every way has been found shut. By the next try, one of the others may have opened.
    blocked_.clear();
    return false;
  }
}

void Journey::describe(MissionState& state) const {
  state.route = route_;
  state.stops_reached = earlier_stops_ + anchor().stops_reached;
  state.distance_left = std::max(route_->length - anchor().distance, 0.0);
  state.time_left = route_->length > 0 ? route_->time * state.distance_left / route_->length : 0;
}

}  // namespace retrace::navigation
