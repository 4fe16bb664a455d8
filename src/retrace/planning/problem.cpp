#include "retrace/planning/problem.hpp"

namespace retrace {
namespace {

constexpr double kSteepestForPoint = 20;
constexpr double kSteepestForDifferential = 3;
constexpr double kSteepestForCar = 0.8;
constexpr double kSteepestForSwervingCar = 1.7;
/// A smaller turn sweeps nothing, to within millimetres, that its two ends do not cover.
constexpr double kLeastSweptTurn = 0.2;
constexpr double kSpareWorthKnowing = 0.25;
/// A singular region reaches this far back from the corner that makes it, in corridor widths.
constexpr double kFoldReach = 2;

double steepest_for(const Robot& robot, const Query& query) {
  if (robot.is_car()) return query.is_swerving ? kSteepestForSwervingCar : kSteepestForCar;
  return robot.footprint.is_point() ? kSteepestForPoint : kSteepestForDifferential;
}

Space space_for(const Frame& frame, const Query& query) {
  // Stations keep their p as the window slides, so a plan stays within the bounds that it had.
  const double behind = std::min(query.start.p - kFoldReach * std::abs(query.start.q), query.goal);
  return {frame, Space::kSpacing * std::floor(behind / Space::kSpacing), query.goal};
}

Place along(Place a, Place b, double share) {
  return {a.p + share * (b.p - a.p), a.q + share * (b.q - a.q)};
}

double slope_of(Place a, Place b) { return (b.q - a.q) / (b.p - a.p); }

}  // namespace

Problem::Problem(const Frame& frame, const Query& query, const Robot& robot,
                 const ObstacleField& obstacles, const Margin& margin,
                 const PlannerOptions& options)
    : frame_(frame),
      space_(space_for(frame, query)),
      metric_(options.lateral_weight),
      robot_(&robot),
      obstacles_(&obstacles),
      margin_(margin),
      start_(query.start),
      goal_{query.goal, 0},
      start_yaw_(space_.route_yaw(start_.p) +
                 wrap_angle(query.start_yaw - space_.route_yaw(start_.p))),
      steepest_(steepest_for(robot, query)),
      turn_price_(options.turn_price) {
  const Interval bounds = space_.bounds(start_.p);
  start_.q = std::clamp(start_.q, bounds.least, bounds.most);
}

std::vector<Wormhole> Problem::wormholes() const {
  if (robot_->is_car()) return {};
  std::vector<Wormhole> ahead = space_.wormholes();
  std::erase_if(ahead, [this](const Wormhole& wormhole) {
    return wormhole.entry.p <= start_.p || wormhole.exit.p >= goal_.p;
  });
  return ahead;
}

double Problem::cost(const Wormhole& wormhole) const {
  const double angle = space_.route_yaw(wormhole.exit.p) - space_.route_yaw(wormhole.entry.p);
  return wormhole.exit.p - wormhole.entry.p + turn_price_ * std::abs(angle);
}

double Problem::cost(const Polyline& polyline) const {
  double sum = 0;
  for (std::size_t i = 1; i < polyline.size(); ++i) {
    const Place a = polyline[i - 1].place;
    const Place b = polyline[i].place;
    sum += polyline[i].by_wormhole ? cost(Wormhole{a, b}) : metric_.edge(a, b);
  }
  return sum;
}

bool Problem::may_stand_at(Place place) const {
  const double required = margin_.at(place.p) + inner_radius(robot_->footprint);
  return space_.contains(place) &&
         obstacles_->clearance(Footprint(), space_.position(place), {1, 0}, required) >= required;
}

bool Problem::is_free(const Wormhole& wormhole) const {
  const double before = space_.route_yaw(wormhole.entry.p);
  const double after = space_.route_yaw(wormhole.exit.p);
  if (robot_->footprint.is_point()) {
    const double required = margin_.at(wormhole.entry.p);
    return obstacles_->clearance(space_.position(wormhole.entry), space_.position(wormhole.exit),
                                 required) >= required;
  }
  return can_sweep(wormhole.entry, before, after) && can_sweep(wormhole.exit, before, after);
}

bool Problem::clears(Place a, Place b, const ObstacleField& obstacles) const {
  const Footprint& body = robot_->footprint;
  if (body.is_point()) return point_clears(a, b, obstacles);

  const double slope = slope_of(a, b);
  const double length = std::sqrt(square(b.p - a.p) + square(b.q - a.q));
  const double lever = body.radius() + std::max(std::abs(a.q), std::abs(b.q));
  const double spacing = check_spacing(margin_.full());
  for (double share = 0;;) {
    const Place place = along(a, b, share);
    // Where the route turns on the spot, so does a robot on it, whatever the edge's slope.
    const bool turns = std::abs(place.q) <= kSpotTurnRadius && is_turn(frame_.at(place.p).motion);
    const double clearance =
        obstacles.clearance(body, space_.position(place), space_.heading(place, turns ? 0 : slope),
                            margin_.full() + kSpareWorthKnowing);
    if (clearance < margin_.at(place.p)) return false;
    if (share >= 1) return true;

    // No part of the body may move further than this, however the route bends on the way.
    const double reach = std::max(clearance - margin_.full(), 0.0) + spacing;
    const double turned = space_.turned(place.p);
    double step = std::min(reach / length, 1 - share);
    while (step * length + lever * (space_.turned(along(a, b, share + step).p) - turned) >
           1.01 * reach) {
      step *= 0.7;
    }
    share = step < 1 - share ? share + step : 1;
  }
}

bool Problem::point_clears(Place a, Place b, const ObstacleField& obstacles) const {
  constexpr double kLongestStraightChord = 1;
  const bool is_straight = space_.turned(b.p) - space_.turned(a.p) < 1e-6;
  const int chords =
      static_cast<int>((b.p - a.p) / (is_straight ? kLongestStraightChord : Space::kSpacing)) + 1;
  Vec2 from = space_.position(a);
  for (int chord = 1; chord <= chords; ++chord) {
    const Place end = along(a, b, static_cast<double>(chord) / chords);
    const Vec2 to = space_.position(end);
    const double required = margin_.at(end.p);
    if (obstacles.clearance(from, to, required) < required) return false;
    from = to;
  }
  return true;
}

bool Problem::is_in_the_open(Place a, Place b, double pad) const {
  const double lever = std::max(std::abs(a.q), std::abs(b.q)) + b.p - a.p + 2 * pad;
  const double bend = lever * (space_.turned(b.p + pad) - space_.turned(a.p - pad));
  const double reach = pad + bend + robot_->footprint.radius() + margin_.full();
  return obstacles_->clearance(space_.position(a), space_.position(b), reach) >= reach;
}

bool Problem::can_sweep(Place place, double from_yaw, double to_yaw) const {
  const Footprint& body = robot_->footprint;
  const Vec2 position = space_.position(place);
  const double required = margin_.at(place.p);
  if (obstacles_->lower_bound(position) > body.radius() + required) return true;
  const double swept = body.radius() * std::abs(to_yaw - from_yaw);
  const int looks = static_cast<int>(swept / check_spacing(margin_.full())) + 2;
  for (int look = 1; look < looks; ++look) {
    const Pose2 pose{position, from_yaw + (to_yaw - from_yaw) * look / looks};
    if (obstacles_->clearance(body, pose, required) < required) return false;
  }
  return true;
}

bool Problem::can_turn(Place a, double yaw, Place b) const {
  if (robot_->footprint.is_point()) return true;
  const double next_yaw = space_.yaw(a, slope_of(a, b));
  return std::abs(next_yaw - yaw) < kLeastSweptTurn || can_sweep(a, yaw, next_yaw);
}

double Problem::yaw_after(Place a, Place b) const {
  return robot_->footprint.is_point() ? 0 : space_.yaw(b, slope_of(a, b));
}

PathPoint Problem::path_point(Place place, double slope) const {
  PathPoint point = frame_.at(place.p);
  point.q = place.q;
  point.pose = {point.pose.position + place.q * point.route_normal(), space_.yaw(place, slope)};
  return point;
}

void Problem::append_edge(Place a, Place b, Path& path) const {
  const double lever = std::max({std::abs(a.q), std::abs(b.q), 0.5});
  const double extent = std::sqrt(square(b.p - a.p) + square(b.q - a.q)) +
                        lever * (space_.turned(b.p) - space_.turned(a.p));
  const int steps = static_cast<int>(extent / Space::kSpacing) + 1;
  for (int step = 1; step <= steps; ++step) {
    const Place place = step == steps ? b : along(a, b, static_cast<double>(step) / steps);
    PathPoint point = path_point(place, slope_of(a, b));
    point.motion = frame_.at((path.back().p + place.p) / 2).motion;
    // Away from the route, its turn on the spot is an arc like any other.
    if (std::abs(place.q) > kSpotTurnRadius) point.motion = frame_.driving();
    if (is_turn(point.motion)) point.pose.yaw = point.route_yaw;
    path.push_back(point);
  }
}

void Problem::append_wormhole(const Wormhole& wormhole, double slope_after, Path& path) const {
  constexpr double kLeastTurnAtRest = 0.5;
  const PathPoint entry = path.back();
  PathPoint exit = path_point(wormhole.exit, slope_after);
  const double angle = exit.pose.yaw - entry.pose.yaw;
  exit.motion = angle > 0 ? Motion::turn_left : Motion::turn_right;
  if (std::abs(angle) < kLeastTurnAtRest) exit.motion = frame_.driving();
  const int steps = static_cast<int>(std::abs(angle) / Space::kSpacing) + 1;
  for (int step = 1; step < steps; ++step) {
    path.push_back(lerp(entry, exit, static_cast<double>(step) / steps));
  }
  path.push_back(exit);
}

Path Problem::path_of(const Polyline& polyline) const {
  const auto slope_from = [&](std::size_t i) {
    return i + 1 < polyline.size() ? slope_of(polyline[i].place, polyline[i + 1].place) : 0;
  };
  Path path{path_point(polyline.front().place, slope_from(0))};
  for (std::size_t i = 1; i < polyline.size(); ++i) {
    if (polyline[i].by_wormhole) {
      append_wormhole({polyline[i - 1].place, polyline[i].place}, slope_from(i), path);
    } else {
      append_edge(polyline[i - 1].place, polyline[i].place, path);
    }
  }
  return path;
}

}  // namespace retrace
